package org.wearaid.sim.tier;

import java.util.List;
import org.wearaid.array.tier.admit.Thresholds;
import org.wearaid.model.tier.MixedArray;
import org.wearaid.model.tier.TierLoad;

/**
 * What a policy made of a trace. A life is that of new drives under the trace, again and again; it
 * is infinite without wear, and NaN if the trace keeps no time.
 *
 * @param load of the whole trace
 * @param moments evenly spread over its requests, to the last
 */
public record Outcome(
    Choice choice, MixedArray array, TierLoad load, double seconds, List<Moment> moments) {
  private static final double DAY_SECONDS = 86_400;

  /** The thresholds after so many requests, and the mean latency up to there. */
  public record Moment(
      long requests, double seconds, Thresholds thresholds, double latencyMillis) {}

  public double latencyMillis() {
    return array.latencyMillis(load);
  }

  public double lifeDays() {
    return days(array.life(load));
  }

  public double cacheLifeDays() {
    return days(array.cacheLife(load));
  }

  public double storageLifeDays() {
    return days(array.storageLife(load));
  }

  private double days(double traces) {
    return seconds > 0 ? traces * seconds / DAY_SECONDS : Double.NaN;
  }

  /** In milliseconds over days. */
  public double latencyOverLife() {
    return latencyMillis() / lifeDays();
  }

  /** By what factor its latency over life is lower than the other's. It needs no time. */
  public double gainOver(Outcome other) {
    return other.array.latencyOverLife(other.load) / array.latencyOverLife(load);
  }

  public double readHitRate() {
    return load.readHits() / load.reads();
  }

  public double cachedWriteShare() {
    return load.cachedWrites() / load.writes();
  }
}
