package org.wearaid.emu;

import static org.assertj.core.api.Assertions.assertThat;

import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;

class DivisorTest {
  @Property(seed = "1")
  void dividesExactlyOnBothSidesOfAMultiple(
      @ForAll @IntRange(min = 1, max = 1 << 20) int value,
      @ForAll @IntRange(max = 1 << 30) int near) {
    Divisor divisor = new Divisor(value);
    int multiple = near / value * value;
    for (int dividend : new int[] {near, multiple, Math.max(0, multiple - 1)}) {
      assertThat(divisor.divide(dividend)).isEqualTo(dividend / value);
      assertThat(divisor.remainder(dividend)).isEqualTo(dividend % value);
    }
  }
}
