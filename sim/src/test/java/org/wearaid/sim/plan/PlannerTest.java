package org.wearaid.sim.plan;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.wearaid.array.Settings;
import org.wearaid.erasure.Level;
import org.wearaid.model.loss.FieldModel;
import org.wearaid.model.wear.Stagger;
import org.wearaid.sim.plan.Plan.Choice;
import org.wearaid.sim.plan.Plan.Refusal;

class PlannerTest {
  private static final long TB = 1_000_000_000_000L;

  private static Plan plan(
      int members, double lifeUsed, double bytesPerDay, Long dataBytes, double mostLoss) {
    Conditions conditions =
        new Conditions(
            new Drives(members, TB, 600.0 * TB, lifeUsed, FieldModel.MLC_A),
            new Load(bytesPerDay, bytesPerDay, 1, 0.5, dataBytes),
            0.2,
            Duration.ofDays(5 * 365),
            Duration.ofDays(30),
            Duration.ofHours(10),
            1e-15);
    return new Planner(conditions, "volume", Duration.ofDays(30)).plan(mostLoss);
  }

  @ParameterizedTest
  @CsvSource({
    "8, 0.01, RAID6, true",
    "8, 0.22, PMDS, true",
    "8, 0.9, RAID5, true",
    "8, 1e-9, RAID6, false",
    "2, 0.01, MIRROR, false",
    "1, 0.01, STRIPE, false"
  })
  void theLargestLevelThatIsSafeEnoughIsRecommendedOrElseTheSafest(
      int members, double mostLoss, Level level, boolean meetsTarget) {
    Plan plan = plan(members, 0, TB, null, mostLoss);
    assertThat(plan.recommended().level()).isEqualTo(level);
    assertThat(plan.meetsTarget()).isEqualTo(meetsTarget);
  }

  @Test
  void levelsThatTheDrivesOrTheDataRuleOutAreNamed() {
    Plan plan = plan(5, 0, TB, 5 * TB / 2, 0.01);
    assertThat(plan.refusals())
        .extracting(Refusal::level)
        .containsExactly(Level.MIRROR, Level.RAID6);
    assertThat(plan.choices())
        .allSatisfy(
            choice ->
                assertThat(choice.fill() * choice.volumeBytes()).isCloseTo(2.5 * TB, within(1.0)));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> plan(5, 0, TB, 5 * TB, 0.01))
        .withMessageContaining("too small");
  }

  @Test
  void drivesWearOutWhenTheirEnduranceHasBeenWritten() {
    Choice choice = plan(6, 0.25, TB, null, 0.01).recommended();
    assertThat(choice.wearOutDays() * TB * choice.amplification().total())
        .isCloseTo(6 * 450.0 * TB, withinPercentage(1e-6));
  }

  @Test
  void anIntervalCostsEachDriveItsLeadOnTheLast() {
    Plan plan = plan(6, 0, TB, null, 0.01);
    Choice raid6 = plan.recommended();
    double leadDays = (1 + 2 + 3 + 4 + 5) * 30 * (1 + Stagger.MARGIN);
    assertThat(plan.advisesFsi()).isTrue();
    assertThat(raid6.separation().driveLives())
        .isCloseTo(leadDays / raid6.wearOutDays(), withinPercentage(1e-6));
    assertThat(raid6.separation().dummyRatio())
        .isCloseTo(leadDays / (6 * raid6.wearOutDays() - leadDays), withinPercentage(1e-6));

    Choice mirror = plan.choices().get(1);
    assertThat(mirror.separation().driveLives())
        .isCloseTo(3 * 30 * (1 + Stagger.MARGIN) / mirror.wearOutDays(), withinPercentage(1e-6));
    assertThat(plan.choices().getFirst().separation()).isNull();
    assertThat(plan(6, 0, TB / 100.0, null, 0.01).advisesFsi()).isFalse();
  }

  @Test
  void anIntervalIsAdvisedIfOnlyAFullVolumeWouldWearOutInTheMission() {
    Plan plan = plan(6, 0, 0.5 * TB, null, 0.01);

    assertThat(plan.recommended().wearOutDays()).isGreaterThan(10 * 365.0);
    assertThat(plan.recommended().fullWearOutDays()).isLessThan(5 * 365.0);
    assertThat(plan.advisesFsi()).isTrue();
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.95, 1.2})
  void wornDrivesAllowOnlyAShorterInterval(double lifeUsed) {
    FsiCost cost = plan(6, lifeUsed, TB, null, 0.01).recommended().separation();
    assertThat(cost.isReached()).isFalse();
    assertThat(cost.days()).isBetween(0.0, 15.0);
    assertThat(cost.dummyRatio()).isBetween(0.0, Settings.DEFAULT.dummyLimit());
  }
}
