package org.wearaid.model.wear;

/**
 * How fast clients may write after a drive has died, for the next to last the interval.
 *
 * @param usualRate what they write when they are not slowed
 * @param affordableRate what would just use up the next drive as the interval ends
 * @param limit the most by which the usual rate may be divided; 1 for never
 */
public record Slowdown(double usualRate, double affordableRate, double limit) {
  /** The delay ratio of the warped-mirrors paper, Eq. 12, and at least 1. */
  public double needed() {
    return usualRate > affordableRate ? usualRate / affordableRate : 1;
  }

  public double allowedRate() {
    return limit == 1 ? Double.POSITIVE_INFINITY : Math.max(affordableRate, usualRate / limit);
  }

  public boolean isEnough() {
    return needed() <= limit;
  }
}
