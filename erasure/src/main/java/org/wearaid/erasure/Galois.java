package org.wearaid.erasure;

/** Arithmetic on single elements of GF(256), held as ints from 0 to 255. */
final class Galois {
  /** x^8 + x^4 + x^3 + x^2 + 1, under which g = 2 generates every element but zero. */
  static final int POLYNOMIAL = 0x11d;

  static final int SIZE = 256;

  private static final int ORDER = SIZE - 1;
  private static final int[] POWERS = new int[ORDER];
  private static final int[] LOGARITHMS = new int[SIZE];

  static {
    int element = 1;
    for (int exponent = 0; exponent < ORDER; exponent++) {
      POWERS[exponent] = element;
      LOGARITHMS[element] = exponent;
      element <<= 1;
      if (element >= SIZE) {
        element ^= POLYNOMIAL;
      }
    }
  }

  private Galois() {}

  /** Returns g to the power of {@code exponent}, which may be negative. */
  static int power(int exponent) {
    return POWERS[Math.floorMod(exponent, ORDER)];
  }

  static int multiply(int a, int b) {
    return a == 0 || b == 0 ? 0 : power(LOGARITHMS[a] + LOGARITHMS[b]);
  }

  static int inverse(int element) {
    if (element == 0) {
      throw new ArithmeticException("zero has no inverse");
    }
    return power(-LOGARITHMS[element]);
  }
}
