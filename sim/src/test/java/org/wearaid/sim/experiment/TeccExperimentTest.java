package org.wearaid.sim.experiment;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.wearaid.model.amplification.WriteBackCost;

class TeccExperimentTest {
  private static final TeccExperiment EXPERIMENT = new TeccExperiment(1);

  @ParameterizedTest
  @ValueSource(ints = {0, 2})
  void eagerWriteBackCostsWhatTheTableSays(int row) throws IOException {
    assertThat(EXPERIMENT.tableRow(row))
        .hasSize(6)
        .allSatisfy(
            cell -> {
              assertThat(cell.simulated()).isCloseTo(cell.published(), withinPercentage(2));
              assertThat(cell.analysis()).isCloseTo(cell.published(), withinPercentage(1));
              assertThat(cell.overwritten()).isLessThan(cell.simulated());
            });
  }

  @Test
  void overwritingClearsErrorsAsItsFormulaSays() throws IOException {
    TeccScenario scenario = TeccScenario.OVERWRITTEN;
    double errors =
        TeccTrial.ECC.codewordBits()
            * scenario.errors().bitErrorRate(25_000, TeccScenario.intervalDays(), 0);
    assertThat(new TeccTrial(scenario, 25_000, 3, 0).run(1024, 24, 1).amplification())
        .isCloseTo(new WriteBackCost(3, errors).whenWritesClearToo(), withinPercentage(2));
  }

  @Test
  void aThresholdLengthensLife() throws IOException {
    double eager = EXPERIMENT.life(TeccScenario.PAPER, 0).hostWrites();
    assertThat(EXPERIMENT.life(TeccScenario.PAPER, 42).hostWrites() / eager).isBetween(1.2, 1.5);
  }
}
