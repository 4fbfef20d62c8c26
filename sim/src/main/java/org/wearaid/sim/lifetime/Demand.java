package org.wearaid.sim.lifetime;

/**
 * What a client wants to write to the first half of the volume, once it has filled that in order.
 *
 * @param doublingDay from which it wants twice as much; infinite for never
 */
public record Demand(Order order, double bytesPerDay, double doublingDay) {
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
  }

  public static Demand steady(Order order, double bytesPerDay) {
    return new Demand(order, bytesPerDay, Double.POSITIVE_INFINITY);
  }

  double bytesPerDayOn(double day) {
    return day >= doublingDay ? 2 * bytesPerDay : bytesPerDay;
  }
}
