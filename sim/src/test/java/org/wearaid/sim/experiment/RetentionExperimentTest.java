package org.wearaid.sim.experiment;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.wearaid.emu.Counter;
import org.wearaid.emu.SimulatedDrive;
import org.wearaid.emu.spec.DriveSpec;
import org.wearaid.emu.spec.Preset;
import org.wearaid.emu.spec.Retention;
import org.wearaid.emu.spec.Separation;
import org.wearaid.model.amplification.Skew;
import org.wearaid.sim.experiment.RetentionExperiment.Curve;
import org.wearaid.sim.experiment.RetentionExperiment.Point;
import org.wearaid.sim.experiment.RetentionExperiment.Setup;

class RetentionExperimentTest {
  private static final RetentionExperiment EXPERIMENT = new RetentionExperiment(128 << 20, 1, 1);

  private static Curve run(Skew skew, Retention retention, Separation separation)
      throws IOException {
    Curve curve = EXPERIMENT.run(new Setup(skew, 0.005, retention, separation));
    assertThat(curve.lostPages()).isZero();
    assertThat(curve.unreadablePages()).isZero();
    assertThat(curve.points())
        .hasSize(10)
        .allSatisfy(
            point ->
                assertThat(point.simulated()).isCloseTo(point.analysis(), withinPercentage(6)));
    return curve;
  }

  @Test
  void scrubbingSoarsWithWearWhileIncrementalRedundancyStaysLevel() throws IOException {
    Curve scrub = run(Skew.UNIFORM, Retention.SCRUB, Separation.OFF);
    Curve incremental = run(Skew.UNIFORM, Retention.INCREMENTAL, Separation.OFF);
    assertThat(scrub.points().get(3).simulated()).isLessThan(2.8);
    assertThat(scrub.points().getLast().simulated()).isGreaterThan(8);
    assertThat(incremental.points()).allMatch(point -> point.simulated() < 3);
  }

  @Test
  void theFinalReadFindsLossesThatNoMoveHasMet() throws IOException {
    SimulatedDrive drive = new SimulatedDrive(DriveSpec.builder(64 << 20, Preset.TLC).build());
    drive.addCycles(2900);
    for (int page = 0; page < 100; page++) {
      drive.write(page);
    }
    drive.age(Duration.ofDays(36_500));
    assertThat(drive.info().count(Counter.LOST_PAGES)).isZero();
    assertThat(RetentionExperiment.failedReads(drive)).isEqualTo(100);
  }

  @Test
  void tuningMovesOverprovisioningToTheHotAreaAndWritesLess() throws IOException {
    Skew skew = new Skew(0.2, 0.8);
    List<Curve> curves =
        List.of(
            run(skew, Retention.INCREMENTAL, Separation.FIXED),
            run(skew, Retention.INCREMENTAL, Separation.TUNED));
    Point fixed = curves.get(0).points().getLast();
    Point tuned = curves.get(1).points().getLast();
    assertThat(fixed.hotShare()).isCloseTo(0.5, within(0.05));
    assertThat(tuned.hotShare()).isGreaterThan(0.65);
    assertThat(tuned.simulated()).isLessThan(0.96 * fixed.simulated());
  }
}
