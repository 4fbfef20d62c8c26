package org.wearaid.block.linux;

import java.util.function.LongSupplier;

/**
 * Lets other threads have the core, as long as they soon give it back. On a busy machine a thread
 * that yields waits out a whole time slice, so after such a wait this pauses. Safe for all threads.
 */
public final class Yielder {
  /** Longer than the engine works on a commit, and shorter than a time slice. */
  private static final long LONG_WAIT_NANOS = 2_000_000;

  /** The time lost in long waits is held to one part in this many. */
  private static final int PAUSE_FACTOR = 30;

  /** Bounds the pause after the whole process was stopped. */
  private static final long LONGEST_PAUSE_NANOS = 1_000_000_000;

  private final LongSupplier clockNanos;
  private final Runnable yielding;
  private volatile long pausedUntilNanos;

  public Yielder(LongSupplier clockNanos, Runnable yielding) {
    this.clockNanos = clockNanos;
    this.yielding = yielding;
    this.pausedUntilNanos = clockNanos.getAsLong();
  }

  /** Yields, or returns false during a pause. */
  public boolean giveWay() {
    long beforeNanos = clockNanos.getAsLong();
    if (beforeNanos - pausedUntilNanos < 0) {
      return false;
    }
    yielding.run();
    long waitNanos = clockNanos.getAsLong() - beforeNanos;
    if (waitNanos >= LONG_WAIT_NANOS) {
      pausedUntilNanos =
          beforeNanos + waitNanos + Math.min(PAUSE_FACTOR * waitNanos, LONGEST_PAUSE_NANOS);
    }
    return true;
  }
}
