package org.wearaid.sim.lifetime;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.wearaid.array.Settings;
import org.wearaid.erasure.Level;
import org.wearaid.model.wear.FsiControl;
import org.wearaid.sim.experiment.Progress;
import org.wearaid.sim.lifetime.Demand.Order;
import org.wearaid.sim.lifetime.Lifetime.Failure;
import org.wearaid.sim.lifetime.Trial.Twist;

/** Short lives. {@link SeparationSweep} has the full range. */
class LifetimeExperimentTest {
  private static final Trial MIRROR = Trial.withoutInterval(Level.MIRROR, 2, 20, Order.RANDOM);
  private static Lifetime plain;

  @BeforeAll
  static void runWithoutInterval() throws IOException {
    plain = MIRROR.run(1);
  }

  @Test
  void mirroredDrivesDieTogetherWithoutAnInterval() {
    assertThat(plain.deliveredFsiDays()).isLessThan(0.01 * plain.failures().getFirst().day());
    assertThat(plain.dummyRatio()).isZero();
    assertThat(plain.amplification()).isBetween(2.0, 3.0);
    assertThat(plain.flashAmplification() / plain.amplification()).isBetween(1.0, 1.05);
  }

  @Test
  void seedRepeatsARun() throws IOException {
    assertThat(MIRROR.run(1)).isEqualTo(plain);
  }

  @ParameterizedTest
  @EnumSource
  void closedLoopDeliversTheInterval(Twist twist) throws IOException {
    Trial trial = MIRROR.with(plain, 0.15, twist, Settings.DEFAULT);
    Lifetime run = trial.run(2);
    // In so short a life, ten seeds give 1.28 to 1.32 with the doubling.
    assertThat(trial.delivered(run).getFirst())
        .isBetween(0.95, twist == Twist.DOUBLING ? 1.4 : 1.3);
    assertThat(run.heldDays() == 0 || twist == Twist.DOUBLING).isTrue();
    assertThat(run.dummyRatio()).isBetween(0.001, 0.15);
    assertThat(run.lostPages()).isZero();
  }

  @Test
  void openLoopAgesTheFirstDriveToo() throws IOException {
    Settings open = Trial.NEVER_SLOWED.withFsiControl(FsiControl.OPEN);
    Lifetime run = MIRROR.with(plain, 0.15, Twist.STEADY, open).run(1);
    assertThat(run.failures()).extracting(Failure::slot).containsExactly(0, 1);
    assertThat(run.deliveredFsiDays()).isGreaterThan(0.1 * plain.failures().getFirst().day());
  }

  @ParameterizedTest
  @CsvSource({"RAID5, 3, 6", "RAID6, 6, 6", "PMDS, 4, 4"})
  void parityMembersAndTheirReplacementsDieAnIntervalApart(Level level, int members, int deaths)
      throws IOException {
    Trial trial =
        new Trial(
            level, members, 20, Order.SEQUENTIAL, Twist.STEADY, 1000, 0.1, Trial.NEVER_SLOWED);
    Lifetime run = trial.run(1, deaths);
    List<Double> gaps = trial.delivered(run);
    assertThat(gaps).hasSize(deaths - 1);
    for (int i = 0; i < gaps.size(); i++) {
      // From the last of the first members to the first replacement, the rest of a life passes.
      assertThat(gaps.get(i)).as("%s", gaps).isBetween(0.9, i == members - 1 ? 10 : 1.3);
    }
    assertThat(run.lossDays()).isEmpty();
    assertThat(run.lostPages()).isZero();
  }

  /**
   * A few blocks must not run ahead of the rest under dummy writes. Smaller drives do not show it.
   */
  @Test
  void dosedDriveLastsItsRatedLife() throws IOException {
    Hardware hardware = Hardware.of(Level.RAID5, 4, 64 << 20, 20);
    Demand demand = new Demand(Order.RANDOM, 4 << 20, Double.POSITIVE_INFINITY);
    Settings settings = Settings.DEFAULT.withFsi(Duration.ofDays(30));

    Lifetime run = new LifetimeExperiment(hardware, demand, settings, 0, 1).run(Progress.IGNORED);

    assertThat(run.failures())
        .extracting(Failure::lifeUsed)
        .hasSize(4)
        .allMatch(life -> life > 0.95);
  }

  @Test
  void stripedMirrorLosesOneOfEachPairFirstAndRunsUntilAllAreDead() throws IOException {
    Trial trial =
        new Trial(Level.MIRROR, 4, 20, Order.SEQUENTIAL, Twist.STEADY, 1000, 0.1, Settings.DEFAULT);
    Lifetime run = trial.run(1);
    assertThat(run.failures()).hasSize(4);
    assertThat(run.failures().subList(0, 2))
        .extracting(failure -> failure.slot() / 2)
        .containsExactlyInAnyOrder(0, 1);
    assertThat(trial.delivered(run).get(1)).isBetween(0.9, 1.3);
  }
}
