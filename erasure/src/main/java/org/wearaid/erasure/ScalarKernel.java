package org.wearaid.erasure;

import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.nio.ByteOrder;

/** Works on the eight bytes of a long at once. Also finishes what is too short for a vector. */
final class ScalarKernel implements Kernel {
  private static final ValueLayout.OfLong WORD =
      ValueLayout.JAVA_LONG_UNALIGNED.withOrder(ByteOrder.LITTLE_ENDIAN);
  private static final long LOW_BITS = 0x0101010101010101L;
  private static final byte[] PRODUCTS = new byte[Galois.SIZE * Galois.SIZE];

  static {
    for (int i = 0; i < PRODUCTS.length; i++) {
      PRODUCTS[i] = (byte) Galois.multiply(i / Galois.SIZE, i % Galois.SIZE);
    }
  }

  @Override
  public String name() {
    return "scalar";
  }

  @Override
  public void xor(
      MemorySegment block,
      long offset,
      long stride,
      long length,
      int columns,
      MemorySegment target,
      long targetOffset) {
    for (long done = 0; done < length; done += Long.BYTES) {
      long left = length - done;
      store(target, targetOffset + done, left, sumP(block, offset + done, stride, left, columns));
    }
  }

  @Override
  public void encodePq(
      MemorySegment block, long offset, long stride, long length, int dataColumns) {
    long pOffset = offset + dataColumns * stride;
    for (long done = 0; done < length; done += Long.BYTES) {
      long left = length - done;
      long p = 0;
      long q = 0;
      for (int column = dataColumns - 1; column >= 0; column--) {
        long data = load(block, offset + column * stride + done, left);
        p ^= data;
        q = timesTwo(q) ^ data;
      }
      store(block, pOffset + done, left, p);
      store(block, pOffset + stride + done, left, q);
    }
  }

  @Override
  public void weigh(
      MemorySegment block,
      long offset,
      long stride,
      long length,
      int columns,
      long qOffset,
      int factor,
      MemorySegment target,
      long targetOffset) {
    for (long done = 0; done < length; done += Long.BYTES) {
      long left = length - done;
      long q =
          load(block, qOffset + done, left) ^ sumQ(block, offset + done, stride, left, columns);
      store(target, targetOffset + done, left, factor == 1 ? q : times(factor, q));
    }
  }

  @Override
  public void solvePair(
      MemorySegment block,
      long offset,
      long stride,
      long length,
      int dataColumns,
      int x,
      int y,
      long qOffset,
      MemorySegment target,
      long xOffset,
      long yOffset) {
    int survivors = Masks.first(dataColumns) & ~(1 << x) & ~(1 << y);
    int yWeight = Galois.power(y);
    int factor = Galois.inverse(Galois.power(x) ^ yWeight);
    for (long done = 0; done < length; done += Long.BYTES) {
      long left = length - done;
      long p = sumP(block, offset + done, stride, left, survivors | (1 << dataColumns));
      long q =
          load(block, qOffset + done, left) ^ sumQ(block, offset + done, stride, left, survivors);
      long solved = times(factor, q ^ times(yWeight, p));
      store(target, yOffset + done, left, p ^ solved);
      store(target, xOffset + done, left, solved);
    }
  }

  private static long sumP(MemorySegment block, long offset, long stride, long left, int columns) {
    long p = 0;
    for (int rest = columns; rest != 0; rest &= rest - 1) {
      p ^= load(block, offset + Masks.lowest(rest) * stride, left);
    }
    return p;
  }

  /** Horner's rule, which needs no product but that with g. */
  private static long sumQ(MemorySegment block, long offset, long stride, long left, int columns) {
    long q = 0;
    for (int column = Masks.highest(columns); column >= 0; column--) {
      q = timesTwo(q);
      if (Masks.contains(columns, column)) {
        q ^= load(block, offset + column * stride, left);
      }
    }
    return q;
  }

  private static long timesTwo(long word) {
    long carries = (word >>> 7) & LOW_BITS;
    return ((word << 1) & ~LOW_BITS) ^ (carries * (Galois.POLYNOMIAL & 0xff));
  }

  private static long times(int factor, long word) {
    long product = 0;
    for (int shift = 0; shift < Long.SIZE; shift += Byte.SIZE) {
      int element = (int) (word >>> shift) & 0xff;
      product |= (PRODUCTS[factor * Galois.SIZE + element] & 0xffL) << shift;
    }
    return product;
  }

  /** Reads a word, or the {@code left} bytes that remain of a run if they are fewer. */
  private static long load(MemorySegment source, long offset, long left) {
    if (left >= Long.BYTES) {
      return source.get(WORD, offset);
    }
    long word = 0;
    for (int i = 0; i < left; i++) {
      word |= (source.get(ValueLayout.JAVA_BYTE, offset + i) & 0xffL) << (i * Byte.SIZE);
    }
    return word;
  }

  private static void store(MemorySegment target, long offset, long left, long word) {
    if (left >= Long.BYTES) {
      target.set(WORD, offset, word);
      return;
    }
    for (int i = 0; i < left; i++) {
      target.set(ValueLayout.JAVA_BYTE, offset + i, (byte) (word >>> (i * Byte.SIZE)));
    }
  }
}
