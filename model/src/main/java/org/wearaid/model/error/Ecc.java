package org.wearaid.model.error;

/**
 * The BCH code of a 4 KiB page.
 *
 * @param codewords equal parts of the page, each corrected alone
 * @param correctableBits the strength of each codeword, which detects twice as many errors
 */
public record Ecc(int codewords, int correctableBits) {
  private static final int PAGE_BITS = 4096 * Byte.SIZE;

  public Ecc {
    if (codewords < 1 || codewords > 16 || Integer.bitCount(codewords) != 1) {
      throw new IllegalArgumentException("a page has 1, 2, 4, 8 or 16 codewords, not " + codewords);
    }
    if (correctableBits < 1 || correctableBits > 256) {
      throw new IllegalArgumentException(
          "a codeword corrects 1 to 256 bits, not " + correctableBits);
    }
  }

  /** Data and check bits: BCH over GF(2^m) spends m check bits on each error it can correct. */
  public int codewordBits() {
    int dataBits = PAGE_BITS / codewords;
    int fieldBits = Integer.SIZE - Integer.numberOfLeadingZeros(dataBits);
    return dataBits + fieldBits * correctableBits;
  }

  /** The errors in a codeword that a share of the strength stands for, rounded down. */
  public int bitsAt(double share) {
    return (int) (share * correctableBits + 1e-9);
  }

  /** The chance that a page cannot be corrected: Park, Eqs. 1 and 2, over all its codewords. */
  public double uncorrectablePageRate(double bitErrorRate) {
    return anyCodewordExceeds(correctableBits, bitErrorRate);
  }

  /**
   * The chance of loss for each page of a stripe with parity: Park, Eqs. 6 to 8. The tails are
   * summed directly, since one minus the chance of success vanishes in doubles.
   *
   * @param stripePages data and parity pages together
   */
  public double uncorrectablePageRate(double bitErrorRate, int stripePages, int parities) {
    if (parities < 1 || parities >= stripePages) {
      throw new IllegalArgumentException(
          "a stripe of " + stripePages + " pages cannot have " + parities + " parities");
    }
    double undetected = anyCodewordExceeds(2 * correctableBits, bitErrorRate);
    double anyUndetected = Chance.anyOf(stripePages, undetected);
    if (anyUndetected == 1) {
      return 1.0 / stripePages;
    }
    double erased = (uncorrectablePageRate(bitErrorRate) - undetected) / (1 - undetected);
    double tooManyErased = Chance.moreThan(parities, stripePages, erased);
    return (anyUndetected + (1 - anyUndetected) * tooManyErased) / stripePages;
  }

  private double anyCodewordExceeds(int errors, double bitErrorRate) {
    return Chance.anyOf(codewords, Chance.moreThan(errors, codewordBits(), bitErrorRate));
  }
}
