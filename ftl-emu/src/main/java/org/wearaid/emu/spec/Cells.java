package org.wearaid.emu.spec;

import org.wearaid.model.error.Ecc;
import org.wearaid.model.error.ErrorModel;

/**
 * The quality of the flash.
 *
 * @param peCycles the rated endurance; no block wears out sooner
 * @param errors error rates by this drive's own P/E cycles
 */
public record Cells(int peCycles, ErrorModel errors, Ecc ecc, Latency latency) {
  public static final int MAX_PE_CYCLES = 100_000_000;

  public Cells {
    checkEndurance(peCycles);
  }

  static void checkEndurance(int peCycles) {
    if (peCycles < 1 || peCycles > MAX_PE_CYCLES) {
      throw new IllegalArgumentException(
          "endurance is 1 to " + MAX_PE_CYCLES + " P/E cycles, not " + peCycles);
    }
  }
}
