package org.wearaid.emu;

import java.time.Duration;

/**
 * Wear and then time for a drive to go through.
 *
 * @param cycles P/E cycles for every block, which come with the drive's policies at work
 * @param powered whether they are also at work while the time passes
 */
public record Ageing(int cycles, Duration time, boolean powered) {
  public Ageing {
    if (cycles < 0) {
      throw new IllegalArgumentException("a drive cannot lose P/E cycles; give 0 or more");
    }
    time = Duration.ofMillis(Ledger.millisOf(time));
  }

  /** Whether there is nothing to go through. */
  public boolean isEmpty() {
    return cycles == 0 && time.isZero();
  }
}
