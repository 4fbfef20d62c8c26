package org.wearaid.model.loss;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.ForkJoinPool;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.wearaid.model.error.Chance;
import org.wearaid.model.level.Redundancy;

class MonteCarloTest {
  private static final double HOURS = FieldModel.HOURS;
  private static final double NEVER = Double.POSITIVE_INFINITY;
  private static final DrivePool FLAWLESS = new DrivePool(List.of(new Fate(false, 0)));
  private static final DrivePool FIELD = DrivePool.of(FieldModel.MLC_A, 1);
  private static final Usage IDLE = new Usage(0, NEVER, 0);
  private static final Usage BUSY = new Usage(2e10, 2e5, 1e-15);

  private static Scenario scenario(
      Redundancy level, DrivePool pool, Usage usage, double scrubHours, double rebuildHours) {
    return new Scenario(
        Shape.of(level, 8, 512_000_000_000L, 1), pool, usage, HOURS, scrubHours, rebuildHours);
  }

  private static Losses run(Scenario scenario, int missions) {
    return new MonteCarlo(scenario, List.of(Vertical.NONE), missions, 1).run(_ -> {}).getFirst();
  }

  private static void assertCovers(Estimate estimate, double exact) {
    assertThat(exact).isBetween(estimate.low(), estimate.high());
    assertThat(estimate.high() - estimate.low()).isLessThan(0.1 * exact);
  }

  /**
   * No rebuild ends within the year, so each drive fails with a quarter of its four-year chance.
   */
  @ParameterizedTest
  @EnumSource(names = {"STRIPE", "RAID5", "RAID6"})
  void badChipsAloneFollowTheBinomialDistribution(Redundancy level) {
    DrivePool pool = new DrivePool(List.of(new Fate(true, 0), new Fate(false, 0)));
    Losses losses = run(scenario(level, pool, IDLE, NEVER, HOURS / 4).until(HOURS / 4), 30_000);
    assertCovers(losses.arrayChance(), Chance.moreThan(level.tolerance(), 8, 0.5 / 4));
    assertThat(losses.lostStripes().value()).isZero();
  }

  /** In each of four scrub intervals, each of 256 rows is lost if two members have it bad. */
  @Test
  void badPagesAloneMeetAsOftenAsIndependentRowsWould() {
    double pagesPerHour = 8 / HOURS;
    Scenario scenario =
        new Scenario(
            new Shape(Redundancy.RAID5, 4, 256 * 4096, 1, 1, 64, 1),
            FLAWLESS,
            new Usage(pagesPerHour / 8e-15, NEVER, 1e-15),
            HOURS,
            HOURS / 4,
            10);
    double rowLost = Chance.moreThan(1, 4, 1 - Math.exp(-2.0 / 256));
    Losses losses = run(scenario, 20_000);
    assertCovers(losses.stripeLosses(), 4 * 256 * rowLost);
    assertCovers(losses.chance(), Chance.anyOf(4 * 256, rowLost));
  }

  @Test
  void wearBringsMoreBadPagesUntilTheDriveIsReplaced() {
    Usage usage = new Usage(1 / HOURS / 8e-15, HOURS / 2.5, 1e-15);
    double growth = 2.17;
    double perDrive = (2 * Math.expm1(growth) + Math.expm1(growth / 2)) / growth / 2.5;
    Scenario scenario = scenario(Redundancy.STRIPE, FLAWLESS, usage, NEVER, 10);
    assertCovers(run(scenario, 500).stripeLosses(), 8 * perDrive);
    assertThat(usage.badPages(HOURS)).isCloseTo(perDrive, withinPercentage(1e-6));
  }

  @Test
  void raid6LeadsPmdsWhichLeadsRaid5AndFallsToAChipWithABlock() {
    Losses raid5 = run(scenario(Redundancy.RAID5, FIELD, BUSY, 10_000, 10), 300);
    Losses pmds = run(scenario(Redundancy.PMDS, FIELD, BUSY, 10_000, 10), 300);
    Losses raid6 = run(scenario(Redundancy.RAID6, FIELD, BUSY, 10_000, 10), 300);
    assertThat(pmds.chance().high()).isLessThan(raid5.chance().low());
    assertThat(raid6.chance().high()).isLessThan(pmds.chance().low() / 5);
    assertThat(pmds.causes())
        .filteredOn(cause -> cause.share() > 0.9)
        .extracting(Losses.Share::cause)
        .containsExactly(Cause.CHIP_BLOCK);
  }

  @Test
  void theScrubIntervalMattersMoreThanTheRebuildTime() {
    double usual =
        run(scenario(Redundancy.RAID5, FIELD, BUSY, 1000, 10), 150).lostStripes().value();
    assertThat(run(scenario(Redundancy.RAID5, FIELD, BUSY, 10_000, 10), 150).lostStripes().value())
        .isGreaterThan(5 * usual);
    assertThat(run(scenario(Redundancy.RAID5, FIELD, BUSY, 1000, 100), 150).lostStripes().value())
        .isBetween(1.05 * usual, 1.5 * usual);
  }

  /** Small drives make RAID6's losses common enough to count. */
  @ParameterizedTest
  @CsvSource({"STRIPE, 0.1", "MIRROR, 4", "RAID5, 4", "PMDS, 4", "RAID6, 4"})
  void theClosedFormIsCloseAndDoesNotFlatter(Redundancy level, double years) {
    List<Fate> fates = new ArrayList<>(Collections.nCopies(12, new Fate(false, 0)));
    Collections.addAll(
        fates, new Fate(true, 0), new Fate(false, 2), new Fate(false, 60), new Fate(false, 90));
    Shape shape = Shape.of(level, 8, level == Redundancy.RAID6 ? 16 << 20 : 4L << 30, 1);
    Scenario scenario =
        new Scenario(
            shape, new DrivePool(fates), new Usage(5e9, 2e5, 1e-15), years * HOURS / 4, 720, 100);
    Estimate simulated = run(scenario, 3000).chance();
    assertThat(new ClosedForm(scenario).chance())
        .isBetween(simulated.low(), 1.25 * simulated.high());
  }

  /** Their bad blocks meet again and again in a few arrays, and never in the others. */
  @ParameterizedTest
  @CsvSource({"MIRROR, 720", "RAID5, 720", "PMDS, Infinity", "RAID6, 10000"})
  void onSmallDrivesTheClosedFormStaysNearTheSimulation(Redundancy level, double scrubHours) {
    Scenario scenario =
        new Scenario(Shape.of(level, 4, 1L << 30, 1), FIELD, IDLE, HOURS, scrubHours, 10);
    Estimate simulated = run(scenario, 400).chance();

    assertThat(new ClosedForm(scenario).chance())
        .isBetween(simulated.low(), 1.5 * simulated.high());
  }

  @Test
  void theSeedAloneDecidesTheResult() {
    Scenario scenario = scenario(Redundancy.RAID5, FIELD, BUSY, 1000, 10);
    try (ForkJoinPool one = new ForkJoinPool(1);
        ForkJoinPool four = new ForkJoinPool(4)) {
      Losses alone = one.submit(() -> run(scenario, 70)).join();
      assertThat(four.submit(() -> run(scenario, 70)).join()).isEqualTo(alone);
      assertThat(new MonteCarlo(scenario, List.of(Vertical.NONE), 70, 2).run(_ -> {}))
          .doesNotContain(alone);
    }
  }
}
