package org.wearaid.emu;

import java.util.Arrays;
import org.wearaid.model.error.Ecc;

/**
 * Draws a page's bit errors without storing any.
 *
 * <p>A key fixes the arrivals of a Poisson process of rate 1, each in some codeword. A page has the
 * errors that arrive before its expected count. That count only grows until the block is erased, so
 * errors accumulate, survive a restart, and do not depend on when anyone looked.
 */
final class ErrorDraw {
  private static final long GOLDEN_GAMMA = 0x9e3779b97f4a7c15L;

  private final int[] inCodeword;
  private final int strength;
  private int total;

  ErrorDraw(Ecc ecc) {
    inCodeword = new int[ecc.codewords()];
    strength = ecc.correctableBits();
  }

  /** A key for one thing, such as a location, in one of its lives. The seed must be mixed. */
  static long key(long seed, int thing, int life) {
    return mix(seed + (((long) life << Integer.SIZE) | thing) * GOLDEN_GAMMA);
  }

  /** A number in [0, 1) from the high bits. */
  static double uniform(long bits) {
    return (bits >>> 11) * 0x1p-53;
  }

  /** The errors in the worst codeword, counted no further than one past the ECC's strength. */
  int worstCodeword(long key, double expected) {
    total = 0;
    // The first arrival, -ln(1 - u), is at least u. Most pages end here, without a logarithm.
    if (uniform(key) >= expected) {
      return 0;
    }
    Arrays.fill(inCodeword, 0);
    int worst = 0;
    long bits = key;
    double arrival = -Math.log(1 - uniform(bits));
    while (arrival < expected && worst <= strength) {
      total++;
      worst = Math.max(worst, ++inCodeword[(int) bits & (inCodeword.length - 1)]);
      bits = mix(key + total * GOLDEN_GAMMA);
      arrival -= Math.log(1 - uniform(bits));
    }
    return worst;
  }

  /** The errors in the whole page at the last draw. */
  int total() {
    return total;
  }

  /** SplitMix64's finaliser. */
  static long mix(long value) {
    long bits = (value ^ (value >>> 30)) * 0xbf58476d1ce4e5b9L;
    bits = (bits ^ (bits >>> 27)) * 0x94d049bb133111ebL;
    return bits ^ (bits >>> 31);
  }
}
