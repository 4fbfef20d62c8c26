package org.wearaid.sim.lifetime;

import org.jspecify.annotations.Nullable;
import org.wearaid.sim.trace.TraceSummary;

/**
 * What a client wants to write to the first half of the volume, once it has filled that in order.
 *
 * @param doublingDay from which it wants twice as much; infinite for never
 * @param trace if given, its writes and trims take the place of the order; its times are not used
 */
public record Demand(
    Order order, double bytesPerDay, double doublingDay, @Nullable TraceSummary trace) {
  /** Where the writes go. */
  public enum Order {
    /** Single pages, uniformly. */
    RANDOM,
    /** 64 KiB at a time, round and round. */
    SEQUENTIAL
  }

  public Demand {
    if (!(bytesPerDay > 0 && doublingDay >= 0)) {
      throw new IllegalArgumentException("give a write rate above 0");
    }
    if (trace != null && trace.writes().requests() == 0) {
      throw new IllegalArgumentException(
          "the trace holds no write, so no drive would wear out; give another");
    }
  }

  public Demand(Order order, double bytesPerDay, double doublingDay) {
    this(order, bytesPerDay, doublingDay, null);
  }

  public static Demand steady(Order order, double bytesPerDay) {
    return new Demand(order, bytesPerDay, Double.POSITIVE_INFINITY);
  }

  double bytesPerDayOn(double day) {
    return day >= doublingDay ? 2 * bytesPerDay : bytesPerDay;
  }
}
