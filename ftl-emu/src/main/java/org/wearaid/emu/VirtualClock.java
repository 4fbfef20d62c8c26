package org.wearaid.emu;

import java.time.Duration;
import org.wearaid.block.Clock;

/** A clock that moves only when it is told to, from the epoch. Safe for all threads. */
public final class VirtualClock implements Clock {
  private volatile Duration elapsed = Duration.ZERO;

  public synchronized void advance(Duration time) {
    if (time.isNegative()) {
      throw new IllegalArgumentException("a clock cannot go back");
    }
    elapsed = elapsed.plus(time);
  }

  /** Wraps after 292 years, which leaves differences right. */
  @Override
  public long nanoTime() {
    Duration now = elapsed;
    return now.toSeconds() * 1_000_000_000 + now.toNanosPart();
  }

  @Override
  public long epochMillis() {
    return elapsed.toMillis();
  }
}
