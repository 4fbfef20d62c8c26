package org.wearaid.sim.plan;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.IntConsumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.CreateOptions;
import org.wearaid.array.Projection;
import org.wearaid.erasure.Level;
import org.wearaid.model.level.Redundancy;
import org.wearaid.model.loss.ClosedForm;
import org.wearaid.model.loss.DrivePool;
import org.wearaid.model.loss.Losses;
import org.wearaid.model.loss.MonteCarlo;
import org.wearaid.model.loss.Scenario;
import org.wearaid.model.loss.Shape;
import org.wearaid.model.loss.Vertical;
import org.wearaid.model.mttdl.Placement;
import org.wearaid.sim.experiment.Progress;

/**
 * Kishani's Monte Carlo study of some levels, all on the same drives. See {@link Shape} for the
 * rows, blocks and interleave.
 *
 * @param placement decides the writes that wear the drives, and which rows hold data
 */
public record LossStudy(
    Conditions conditions,
    Placement placement,
    int stripeRows,
    int blockPages,
    int interleave,
    int verticalParities,
    int missions,
    long seed) {

  // The values of Kishani's Figures 12 and 13, and a rebuild of one hour.
  private static final List<Integer> SCRUB_HOURS = List.of(100, 1000, 10_000);
  private static final List<Integer> REBUILD_HOURS = List.of(1, 10, 100);
  private static final List<Integer> STRIPE_ROWS = List.of(1, 2, 4);
  private static final List<Integer> PARITIES = List.of(0, 1, 2);

  private static final int PROGRESS_STEPS = 1000;

  /** What a sweep varies, one at a time. */
  public enum Factor {
    SCRUB_HOURS,
    REBUILD_HOURS,
    STRIPE_ROWS,
    VERTICAL_PARITIES
  }

  /**
   * What became of one level.
   *
   * @param closedForm its chance of loss by {@link ClosedForm}; null where that does not apply
   */
  public record Outcome(
      Level level,
      int stripeRows,
      int verticalParities,
      double amplification,
      Losses losses,
      @Nullable Double closedForm) {}

  /** An outcome with one factor changed. */
  public record Variation(Factor factor, int value, Outcome outcome) {}

  /** With vertical parities, each level has an outcome without them too. */
  public record Result(DrivePool.Census pool, List<Outcome> outcomes, List<Variation> sweep) {}

  /** One simulation; a factor is null for the settings as they were given. */
  private record Run(
      Level level,
      double amplification,
      MonteCarlo simulation,
      @Nullable Factor factor,
      int value) {}

  /** Throws {@link IllegalArgumentException} for impossible values before it runs anything. */
  public Result run(List<Level> levels, boolean sweeps, Progress progress) {
    DrivePool pool = DrivePool.of(conditions.drives().model(), seed);
    List<Run> runs = new ArrayList<>();
    for (Level level : levels) {
      Setup setup = new Setup(level, pool);
      List<Integer> parities = Stream.of(0, verticalParities).distinct().toList();
      runs.add(setup.run(null, 0, conditions, stripeRows, parities));
      runs.addAll(sweeps ? setup.sweep() : List.of());
    }
    List<Outcome> outcomes = new ArrayList<>();
    List<Variation> sweep = new ArrayList<>();
    IntConsumer counter = counter(progress, (long) runs.size() * missions);
    for (Run run : runs) {
      List<Losses> losses = run.simulation().run(counter);
      for (int i = 0; i < losses.size(); i++) {
        Outcome outcome = outcome(run, run.simulation().verticals().get(i), losses.get(i));
        Factor factor = run.factor();
        if (factor == null) {
          outcomes.add(outcome);
        } else {
          int value = factor == Factor.VERTICAL_PARITIES ? outcome.verticalParities() : run.value();
          sweep.add(new Variation(factor, value, outcome));
        }
      }
    }
    return new Result(pool.census(), List.copyOf(outcomes), List.copyOf(sweep));
  }

  private static Outcome outcome(Run run, Vertical vertical, Losses losses) {
    Scenario scenario = run.simulation().scenario();
    boolean hasClosedForm = vertical.parities() == 0 && ClosedForm.covers(scenario.shape());
    return new Outcome(
        run.level(),
        scenario.shape().stripeRows(),
        vertical.parities(),
        run.amplification(),
        losses,
        hasClosedForm ? Double.valueOf(new ClosedForm(scenario).chance()) : null);
  }

  private static IntConsumer counter(Progress progress, long total) {
    AtomicLong done = new AtomicLong();
    return count -> {
      synchronized (done) {
        progress.at((int) (PROGRESS_STEPS * done.addAndGet(count) / total), PROGRESS_STEPS);
      }
    };
  }

  /** Makes the runs of one level. */
  private final class Setup {
    private final Level level;
    private final Redundancy redundancy;
    private final DrivePool pool;
    private final Projection array;
    private final double amplification;
    private final double rowsInUse;

    Setup(Level level, DrivePool pool) {
      this.level = level;
      this.pool = pool;
      redundancy = Redundancy.valueOf(level.name());
      array = conditions.array(CreateOptions.DEFAULT_NAME, level);
      double fill = conditions.load().fillOf(array);
      if (placement == Placement.LOG) {
        amplification = array.amplification(fill).total();
        // Random writes leave live pages in every segment.
        rowsInUse = 1;
      } else {
        amplification =
            redundancy.inPlaceWrites(conditions.drives().count(), conditions.load().writePages());
        rowsInUse = fill;
      }
    }

    List<Run> sweep() {
      List<Integer> given = List.of(verticalParities);
      List<Run> runs = new ArrayList<>();
      for (int hours : SCRUB_HOURS) {
        Conditions changed =
            conditions.withRepairs(Duration.ofHours(hours), conditions.rebuildTime());
        runs.add(run(Factor.SCRUB_HOURS, hours, changed, stripeRows, given));
      }
      for (int hours : REBUILD_HOURS) {
        Conditions changed =
            conditions.withRepairs(conditions.scrubInterval(), Duration.ofHours(hours));
        runs.add(run(Factor.REBUILD_HOURS, hours, changed, stripeRows, given));
      }
      for (int rows : STRIPE_ROWS) {
        if (rows <= blockPages * interleave) {
          runs.add(run(Factor.STRIPE_ROWS, rows, conditions, rows, given));
        }
      }
      runs.add(run(Factor.VERTICAL_PARITIES, 0, conditions, stripeRows, PARITIES));
      return runs;
    }

    Run run(
        @Nullable Factor factor, int value, Conditions under, int rows, List<Integer> parities) {
      Drives drives = under.drives();
      Shape shape =
          new Shape(
              redundancy,
              drives.count(),
              drives.sizeBytes(),
              rowsInUse,
              rows,
              blockPages,
              interleave);
      List<Vertical> verticals =
          parities.stream()
              .map(count -> count == 0 ? Vertical.NONE : array.vertical(count))
              .toList();
      MonteCarlo simulation =
          new MonteCarlo(under.scenario(shape, pool, amplification), verticals, missions, seed);
      return new Run(level, amplification, simulation, factor, value);
    }
  }
}
