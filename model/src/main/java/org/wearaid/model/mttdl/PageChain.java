package org.wearaid.model.mttdl;

import org.wearaid.model.error.Ecc;

/**
 * The bit errors of one page in steady state: Moon, Figures 3.2 and 3.5. Rates are in any one unit
 * of time.
 *
 * @param thresholdBits the fewest errors at which a read writes the page back
 * @param readRate reads by clients and by scrubs
 * @param rewriteRate writes and moves by the cleaner, which clear any number of errors
 */
record PageChain(Ecc ecc, int thresholdBits, double readRate, double rewriteRate) {
  /**
   * What becomes of a page.
   *
   * @param lossRate how often it passes the ECC's strength
   * @param writeBackRate Eq. 3.16, before its division by the write rate
   */
  record Rates(double lossRate, double writeBackRate) {}

  PageChain {
    if (ecc.codewords() != 1) {
      throw new IllegalArgumentException("the chain is for a page of one codeword");
    }
  }

  /** Follows a clean page until it is clean again or lost, and divides by the time that takes. */
  Rates at(double errorRatePerBit) {
    double reached = 1;
    double time = 0;
    double writeBacks = 0;
    for (int errors = 0; errors <= ecc.correctableBits(); errors++) {
      double worse = (ecc.codewordBits() - errors) * errorRatePerBit;
      double writeBack = errors >= Math.max(1, thresholdBits) ? readRate : 0;
      double stay = reached / (worse + writeBack + rewriteRate);
      time += stay;
      writeBacks += stay * writeBack;
      reached = stay * worse;
    }
    return new Rates(reached / time, writeBacks / time);
  }
}
