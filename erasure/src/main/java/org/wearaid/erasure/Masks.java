package org.wearaid.erasure;

/** Sets of columns as bit masks. */
final class Masks {
  private Masks() {}

  /** The columns 0 to {@code count - 1}, for a count of up to 32. */
  static int first(int count) {
    return (int) ((1L << count) - 1);
  }

  static boolean contains(int mask, int column) {
    return (mask & (1 << column)) != 0;
  }

  static int without(int mask, int column) {
    return mask & ~(1 << column);
  }

  static int lowest(int mask) {
    return Integer.numberOfTrailingZeros(mask);
  }

  /** Returns -1 for the empty set. */
  static int highest(int mask) {
    return Integer.SIZE - 1 - Integer.numberOfLeadingZeros(mask);
  }
}
