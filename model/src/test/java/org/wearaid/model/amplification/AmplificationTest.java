package org.wearaid.model.amplification;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AmplificationTest {
  private static final CleaningCost FIFO = new CleaningCost(CleaningPolicy.FIFO, 128);
  private static final Skew SKEW = new Skew(0.2, 0.8);

  @ParameterizedTest
  @CsvSource({"FIFO, 0.25, 2.69", "GREEDY, 0.25, 2.65", "FIFO, 0.07, 7.82", "GREEDY, 0.07, 7.39"})
  void cleaningCostsWhatIsPublished(CleaningPolicy policy, double extra, double expected) {
    assertThat(new CleaningCost(policy, 128).uniform(extra)).isCloseTo(expected, within(0.01));
  }

  @Test
  void cleaningHasTheRightLimits() {
    assertThat(FIFO.uniform(1e-6)).isCloseTo(0.5e6, withinPercentage(0.01));
    assertThat(new CleaningCost(CleaningPolicy.GREEDY, 128).uniform(1000)).isEqualTo(1);
    assertThatThrownBy(() -> FIFO.uniform(0)).hasMessageContaining("over-provisioning");
  }

  @Test
  void skewHurtsWhenMixedAndHelpsWhenSeparated() {
    assertThat(FIFO.mixed(0.25, SKEW)).isGreaterThan(FIFO.uniform(0.25) + 0.1);
    assertThat(FIFO.separated(0.25, SKEW)).isLessThan(FIFO.uniform(0.25) - 0.5);
    assertThat(FIFO.bestHotShare(0.25, new Skew(0.3, 0.3))).isCloseTo(0.3, within(1e-4));
  }

  @Test
  void parityCostEqualsTheSumOverOffsets() {
    for (int pages = 1; pages < 30; pages++) {
      double rows = 0;
      for (int offset = 0; offset < 7; offset++) {
        rows += Math.ceilDiv(pages + offset, 7) / 7.0;
      }
      assertThat(new ParityCost(8, 1).inPlace(pages)).isCloseTo(1 + rows / pages, within(1e-12));
    }
    assertThat(new ParityCost(6, 2).inPlace(1)).isEqualTo(3);
  }

  @Test
  void oneRowOfTheWriteBackTablePredictsAnother() {
    double errorsPerWrite = 0.8738 / (1 - 0.8738);
    WriteBackCost cost = new WriteBackCost(9, errorsPerWrite);
    assertThat(cost.whenOnlyReadsClear()).isCloseTo(4.9130, withinPercentage(0.1));
    assertThat(cost.whenWritesClearToo()).isBetween(1.0, 4.8);
  }

  @Test
  void refreshCostsNothingUntilItComesBeforeCleaning() {
    assertThat(new RefreshCost(0.25, 0.01, 47, 47, 0).uniform())
        .isCloseTo(FIFO.uniform(0.25), within(1e-9));
    assertThat(new RefreshCost(0.25, 0.01, 20, 20, 0).uniform())
        .isCloseTo(1 / (1 - Math.pow(0.99, 20)), withinPercentage(1));
  }

  @Test
  void tuningGivesTheHotAreaWhatTheColdOneWastes() {
    RefreshCost cost = new RefreshCost(0.25, 0.01, 60, 60, 0);
    RefreshCost.Split fixed = cost.separated(SKEW, false);
    RefreshCost.Split tuned = cost.separated(SKEW, true);
    assertThat(fixed.hotShare() + fixed.coldShare()).isLessThan(0.8);
    assertThat(tuned.hotShare() + tuned.coldShare()).isCloseTo(1, within(1e-9));
    assertThat(tuned.amplification()).isLessThan(fixed.amplification());
  }

  @Test
  void anEndlessSafePeriodLeavesCleaningAlone() {
    double never = Double.POSITIVE_INFINITY;
    assertThat(new RefreshCost(0.25, 0.01, never, never, 0).separated(SKEW, true).amplification())
        .isCloseTo(FIFO.separated(0.25, SKEW), within(1e-9));
  }
}
