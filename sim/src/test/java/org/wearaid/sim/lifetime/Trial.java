package org.wearaid.sim.lifetime;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.SplittableRandom;
import org.wearaid.array.Settings;
import org.wearaid.array.VirtualHost;
import org.wearaid.erasure.Level;
import org.wearaid.sim.experiment.Progress;
import org.wearaid.sim.lifetime.Demand.Order;

/**
 * A case for the failure separation interval, on the smallest drives.
 *
 * @param lifeDays how long they last under this workload without an interval
 * @param share the interval as a share of that; 0 for none
 */
record Trial(
    Level level,
    int memberCount,
    int peCycles,
    Order order,
    Twist twist,
    double lifeDays,
    double share,
    Settings settings) {

  /** What makes it harder. */
  enum Twist {
    STEADY,
    /** The workload doubles halfway through the life. */
    DOUBLING,
    /** One drive starts with wear, of less than the interval. */
    UNEQUAL,
    /** The drives tell their wear in whole percents. */
    SMART
  }

  static final Settings NEVER_SLOWED = Settings.DEFAULT.withSlowdownLimit(1);

  private static final double RATED_DAYS = 1000;

  static Trial withoutInterval(Level level, int memberCount, int peCycles, Order order) {
    return new Trial(
        level, memberCount, peCycles, order, Twist.STEADY, RATED_DAYS, 0, Settings.DEFAULT);
  }

  /** The same array, with an interval that is a share of the life which it had in {@code run}. */
  Trial with(Lifetime run, double newShare, Twist newTwist, Settings newSettings) {
    double days = run.failures().getFirst().day();
    return new Trial(level, memberCount, peCycles, order, newTwist, days, newShare, newSettings);
  }

  /** Each gap between two deaths, as a share of the interval. */
  List<Double> delivered(Lifetime run) {
    return run.gapDays().stream().map(days -> days / (share * lifeDays)).toList();
  }

  Lifetime run(long seed) throws IOException {
    return run(seed, 0);
  }

  Lifetime run(long seed, int leastDeaths) throws IOException {
    Hardware hardware =
        new Hardware(
            level,
            memberCount,
            VirtualHost.SMALLEST_MEMBER_BYTES,
            peCycles,
            twist == Twist.UNEQUAL ? unequalWear(seed) : List.of(),
            twist == Twist.SMART);
    double doublingDay = twist == Twist.DOUBLING ? lifeDays / 2 : Double.POSITIVE_INFINITY;
    Demand demand = new Demand(order, hardware.ratedUserBytes() / RATED_DAYS, doublingDay);
    Duration fsi = share == 0 ? null : Duration.ofSeconds(Math.round(share * lifeDays * 86_400));
    return new LifetimeExperiment(hardware, demand, settings.withFsi(fsi), leastDeaths, seed)
        .run(Progress.IGNORED);
  }

  private List<Double> unequalWear(long seed) {
    double cycles = new SplittableRandom(seed).nextInt(1, (int) Math.round(share * peCycles));
    return seed % 2 == 0 ? List.of(cycles / peCycles) : List.of(0.0, cycles / peCycles);
  }
}
