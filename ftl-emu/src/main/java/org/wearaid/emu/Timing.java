package org.wearaid.emu;

import org.wearaid.block.Clock;

/**
 * How time passes for an open drive.
 *
 * @param timeScale the drive's seconds for each of the clock's; 0 stops it from ageing
 * @param realLatency whether requests take as long as the chips would, in real time
 */
public record Timing(Clock clock, double timeScale, boolean realLatency) {
  /** Thirty years a second. */
  public static final double MAX_TIME_SCALE = 30 * 365 * 86_400.0;

  /** Ages in real time, and answers as fast as it can. */
  public static final Timing NORMAL = new Timing(Clock.SYSTEM, 1, false);

  /** Does not age. */
  public static final Timing STOPPED = new Timing(Clock.SYSTEM, 0, false);

  public Timing {
    if (!(timeScale >= 0 && timeScale <= MAX_TIME_SCALE)) {
      throw new IllegalArgumentException("a time scale lies between 0 and 30 years a second");
    }
  }
}
