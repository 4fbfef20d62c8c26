package org.wearaid.emu;

/** Divides locations by a constant with a multiplication, which is several times faster. */
final class Divisor {
  private final int value;

  /** 2^61 / value, rounded up: too little in error to change a quotient of ints. */
  private final long reciprocal;

  Divisor(int value) {
    this.value = value;
    reciprocal = (1L << 61) / value + 1;
  }

  int value() {
    return value;
  }

  /** Exact for a dividend from 0 to 2^30. */
  int divide(int dividend) {
    return (int) Math.multiplyHigh(reciprocal, (long) dividend << 3);
  }

  int remainder(int dividend) {
    return dividend - divide(dividend) * value;
  }
}
