package org.wearaid.array.wear;

import org.wearaid.array.format.Page;

/**
 * Holds clients' bytes to a rate on the array's calendar, but lets them write in bursts. Does no
 * I/O. Owned by the loop's lock.
 */
final class Brake {
  /**
   * So much may be written in each second of real time whatever the rate, or clients would hang.
   */
  static final double LEAST_BYTES_PER_SECOND = 64 << 10;

  /** What this share of the interval allows may be written at once: a day's worth in a month. */
  private static final double BURST_SHARE = 1.0 / 30;

  private double allowedBytes = Double.POSITIVE_INFINITY;
  private boolean hasHeld;
  private boolean held;
  private boolean holding;

  /** Whether clients may go on, having written so much in all. */
  boolean admits(long userBytes) {
    boolean admits = userBytes < allowedBytes;
    held |= !admits;
    return admits;
  }

  /**
   * Earns what the time since the last call allows.
   *
   * @param rate bytes a millisecond; infinite to let go
   */
  void pass(long millis, long realNanos, double rate, long fsiMillis, long userBytes) {
    if (rate == Double.POSITIVE_INFINITY) {
      letGo();
      return;
    }
    double earned = Math.max(rate * millis, LEAST_BYTES_PER_SECOND * realNanos / 1e9);
    double most = Math.max(rate * BURST_SHARE * fsiMillis, Math.max(earned, Page.BYTES));
    // What was let past as overdue is no debt, or every later write would wait as long.
    double from = Math.max(allowedBytes, (double) (userBytes - Page.BYTES));
    allowedBytes = Math.min(from + earned, userBytes + most);
    hasHeld |= held;
    holding = held;
    held = false;
  }

  void letGo() {
    allowedBytes = Double.POSITIVE_INFINITY;
    hasHeld = false;
    held = false;
    holding = false;
  }

  /** Whether a client had to wait before the last {@link #pass}. */
  boolean isHolding() {
    return holding;
  }

  /** Whether one has had to wait since it was last let go. */
  boolean hasHeld() {
    return hasHeld || held;
  }
}
