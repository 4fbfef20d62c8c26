package org.wearaid.emu;

import static java.lang.foreign.ValueLayout.JAVA_LONG;

import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.wearaid.emu.spec.Geometry;

/**
 * The sums of a vertical stripe in GF(256) modulo 0x11d: P is the XOR of its pages, and Q that of
 * {@code 2^row * page}. A stripe is up to 255 pages tall, too many for the array's codes.
 */
final class StripeSums {
  private static final int PAGE_LONGS = Geometry.PAGE_BYTES / Long.BYTES;
  private static final int GROUP_ORDER = 255;

  /** Zero where a drive has no payloads, which need no sums. */
  private final int longs;

  private final long[] p = new long[PAGE_LONGS];
  private final long[] q = new long[PAGE_LONGS];

  StripeSums(boolean hasPayloads) {
    longs = hasPayloads ? PAGE_LONGS : 0;
  }

  void clear() {
    Arrays.fill(p, 0, longs, 0);
    Arrays.fill(q, 0, longs, 0);
  }

  /** Adds the next row, from the last to the first (Horner's rule); null counts as zeroes. */
  void addRow(@Nullable MemorySegment page) {
    for (int i = 0; i < longs; i++) {
      long data = page == null ? 0 : page.getAtIndex(JAVA_LONG, i);
      p[i] ^= data;
      q[i] = doubled(q[i]) ^ data;
    }
  }

  /** Copies out P for parity 0 and Q for parity 1. */
  void get(int parity, MemorySegment page) {
    MemorySegment.copy(parity == 0 ? p : q, 0, page, JAVA_LONG, 0, longs);
  }

  /** Adds a stored parity, which leaves the sum of the rows that were left out. */
  void addParity(int parity, MemorySegment page) {
    long[] sum = parity == 0 ? p : q;
    for (int i = 0; i < longs; i++) {
      sum[i] ^= page.getAtIndex(JAVA_LONG, i);
    }
  }

  /** The only row left out, from Q. */
  void solveWithQ(int row, MemorySegment page) {
    combine(0, power(GROUP_ORDER - row), page);
  }

  /** One of two rows left out: {@code (Q + 2^other * P) / (2^row + 2^other)}. */
  void solveWithBoth(int row, int otherRow, MemorySegment page) {
    int divisor = power(row) ^ power(otherRow);
    int inverse = 1;
    while (times(inverse, divisor) != 1) {
      inverse++;
    }
    combine((int) times(inverse, power(otherRow)), inverse, page);
  }

  private void combine(int pFactor, int qFactor, MemorySegment page) {
    for (int i = 0; i < longs; i++) {
      page.setAtIndex(JAVA_LONG, i, times(p[i], pFactor) ^ times(q[i], qFactor));
    }
  }

  private static int power(int exponent) {
    long value = 1;
    for (int i = 0; i < exponent; i++) {
      value = doubled(value);
    }
    return (int) value;
  }

  /** Multiplies each of eight bytes. */
  private static long times(long bytes, int factor) {
    long product = 0;
    for (int bit = Byte.SIZE - 1; bit >= 0; bit--) {
      product = doubled(product) ^ (((factor >> bit) & 1) * bytes);
    }
    return product;
  }

  private static long doubled(long bytes) {
    long carries = (bytes >>> 7) & 0x0101010101010101L;
    return ((bytes & 0x7f7f7f7f7f7f7f7fL) << 1) ^ (carries * 0x1d);
  }
}
