package org.wearaid.erasure;

import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static jdk.incubator.vector.ByteVector.fromMemorySegment;
import static jdk.incubator.vector.VectorOperators.LSHR;
import static jdk.incubator.vector.VectorOperators.XOR;

import java.lang.foreign.MemorySegment;
import jdk.incubator.vector.ByteVector;
import jdk.incubator.vector.VectorShape;
import jdk.incubator.vector.VectorSpecies;

/**
 * The loops on the widest vectors of the processor. What does not fill a step goes to the scalar
 * kernel. Only {@link KernelChoice} may name this class, since its module may be absent.
 *
 * <p>No vector is passed to or returned from a method of ours. The Vector API's own methods use up
 * the JIT's inlining budget, and a vector that crosses a call is allocated on the heap. So two
 * idioms are spelled out wherever they are needed:
 *
 * <ul>
 *   <li>Twice v is v + v, with the polynomial added in the lanes whose top bit fell out.
 *   <li>A constant times v is the sum of two look-ups, one for each half of a byte. The high halves
 *       are shifted as shorts, because x86 cannot shift bytes. Neither half needs a mask: an index
 *       wraps around the vector, and the table repeats in it. That takes at least 128 bits.
 * </ul>
 *
 * <p>Heap segments go to the scalar kernel whole, since the JIT fences every access that may be to
 * either kind of memory. The test for that stands in each loop's condition: there it runs often
 * enough to teach the JIT the segment's class, which the Vector API's own profile does not.
 */
final class VectorKernel implements Kernel {
  private static final VectorSpecies<Byte> BYTES = VectorSpecies.of(byte.class, shape());
  private static final long LANES = BYTES.length();
  private static final int NIBBLES = 16;
  private static final byte CARRY = (byte) Galois.POLYNOMIAL;
  private static final byte ZERO = 0;

  /** For each factor, one vector of its products with 0x00 to 0x0f, over and over. */
  private static final byte[] LOW_PRODUCTS = products(1);

  /** Likewise with 0x00, 0x10 and so on to 0xf0. */
  private static final byte[] HIGH_PRODUCTS = products(NIBBLES);

  private final Kernel tail = new ScalarKernel();

  static int bits() {
    return BYTES.vectorBitSize();
  }

  @Override
  public String name() {
    return "vector-" + bits();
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
    long done = 0;
    // So little is done with each vector that it takes eight to pay for finding the next column.
    for (; done <= length - 8 * LANES && block.isNative() && target.isNative(); done += 8 * LANES) {
      ByteVector p0 = ByteVector.zero(BYTES);
      ByteVector p1 = p0;
      ByteVector p2 = p0;
      ByteVector p3 = p0;
      ByteVector p4 = p0;
      ByteVector p5 = p0;
      ByteVector p6 = p0;
      ByteVector p7 = p0;
      for (int rest = columns; rest != 0; rest &= rest - 1) {
        long at = offset + done + Integer.numberOfTrailingZeros(rest) * stride;
        // One check of the bounds in place of eight.
        MemorySegment from = block.asSlice(at, 8 * LANES);
        p0 = p0.lanewise(XOR, fromMemorySegment(BYTES, from, 0, LITTLE_ENDIAN));
        p1 = p1.lanewise(XOR, fromMemorySegment(BYTES, from, LANES, LITTLE_ENDIAN));
        p2 = p2.lanewise(XOR, fromMemorySegment(BYTES, from, 2 * LANES, LITTLE_ENDIAN));
        p3 = p3.lanewise(XOR, fromMemorySegment(BYTES, from, 3 * LANES, LITTLE_ENDIAN));
        p4 = p4.lanewise(XOR, fromMemorySegment(BYTES, from, 4 * LANES, LITTLE_ENDIAN));
        p5 = p5.lanewise(XOR, fromMemorySegment(BYTES, from, 5 * LANES, LITTLE_ENDIAN));
        p6 = p6.lanewise(XOR, fromMemorySegment(BYTES, from, 6 * LANES, LITTLE_ENDIAN));
        p7 = p7.lanewise(XOR, fromMemorySegment(BYTES, from, 7 * LANES, LITTLE_ENDIAN));
      }
      MemorySegment to = target.asSlice(targetOffset + done, 8 * LANES);
      p0.intoMemorySegment(to, 0, LITTLE_ENDIAN);
      p1.intoMemorySegment(to, LANES, LITTLE_ENDIAN);
      p2.intoMemorySegment(to, 2 * LANES, LITTLE_ENDIAN);
      p3.intoMemorySegment(to, 3 * LANES, LITTLE_ENDIAN);
      p4.intoMemorySegment(to, 4 * LANES, LITTLE_ENDIAN);
      p5.intoMemorySegment(to, 5 * LANES, LITTLE_ENDIAN);
      p6.intoMemorySegment(to, 6 * LANES, LITTLE_ENDIAN);
      p7.intoMemorySegment(to, 7 * LANES, LITTLE_ENDIAN);
    }
    tail.xor(block, offset + done, stride, length - done, columns, target, targetOffset + done);
  }

  @Override
  public void encodePq(
      MemorySegment block, long offset, long stride, long length, int dataColumns) {
    long done = 0;
    // Four vectors a step fill a cache line at any width. They also make this method too long to
    // be inlined, so it does not compete with its caller for registers.
    for (; done <= length - 4 * LANES && block.isNative(); done += 4 * LANES) {
      long first = offset + done;
      long to = first + dataColumns * stride;
      long at = to - stride;
      ByteVector p0 = fromMemorySegment(BYTES, block, at, LITTLE_ENDIAN);
      ByteVector p1 = fromMemorySegment(BYTES, block, at + LANES, LITTLE_ENDIAN);
      ByteVector p2 = fromMemorySegment(BYTES, block, at + 2 * LANES, LITTLE_ENDIAN);
      ByteVector p3 = fromMemorySegment(BYTES, block, at + 3 * LANES, LITTLE_ENDIAN);
      ByteVector q0 = p0;
      ByteVector q1 = p1;
      ByteVector q2 = p2;
      ByteVector q3 = p3;
      while (at > first) {
        at -= stride;
        ByteVector d0 = fromMemorySegment(BYTES, block, at, LITTLE_ENDIAN);
        p0 = p0.lanewise(XOR, d0);
        q0 = q0.add(q0).lanewise(XOR, CARRY, q0.lt(ZERO)).lanewise(XOR, d0);
        ByteVector d1 = fromMemorySegment(BYTES, block, at + LANES, LITTLE_ENDIAN);
        p1 = p1.lanewise(XOR, d1);
        q1 = q1.add(q1).lanewise(XOR, CARRY, q1.lt(ZERO)).lanewise(XOR, d1);
        ByteVector d2 = fromMemorySegment(BYTES, block, at + 2 * LANES, LITTLE_ENDIAN);
        p2 = p2.lanewise(XOR, d2);
        q2 = q2.add(q2).lanewise(XOR, CARRY, q2.lt(ZERO)).lanewise(XOR, d2);
        ByteVector d3 = fromMemorySegment(BYTES, block, at + 3 * LANES, LITTLE_ENDIAN);
        p3 = p3.lanewise(XOR, d3);
        q3 = q3.add(q3).lanewise(XOR, CARRY, q3.lt(ZERO)).lanewise(XOR, d3);
      }
      p0.intoMemorySegment(block, to, LITTLE_ENDIAN);
      p1.intoMemorySegment(block, to + LANES, LITTLE_ENDIAN);
      p2.intoMemorySegment(block, to + 2 * LANES, LITTLE_ENDIAN);
      p3.intoMemorySegment(block, to + 3 * LANES, LITTLE_ENDIAN);
      q0.intoMemorySegment(block, to + stride, LITTLE_ENDIAN);
      q1.intoMemorySegment(block, to + stride + LANES, LITTLE_ENDIAN);
      q2.intoMemorySegment(block, to + stride + 2 * LANES, LITTLE_ENDIAN);
      q3.intoMemorySegment(block, to + stride + 3 * LANES, LITTLE_ENDIAN);
    }
    tail.encodePq(block, offset + done, stride, length - done, dataColumns);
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
    ByteVector lows = ByteVector.fromArray(BYTES, LOW_PRODUCTS, factor * BYTES.length());
    ByteVector highs = ByteVector.fromArray(BYTES, HIGH_PRODUCTS, factor * BYTES.length());
    int last = Masks.highest(columns);
    long done = 0;
    for (; done <= length - 2 * LANES && block.isNative() && target.isNative(); done += 2 * LANES) {
      ByteVector q0 = ByteVector.zero(BYTES);
      ByteVector q1 = q0;
      long at = offset + done + last * stride;
      for (int bit = Integer.highestOneBit(columns); bit != 0; bit >>>= 1, at -= stride) {
        q0 = q0.add(q0).lanewise(XOR, CARRY, q0.lt(ZERO));
        q1 = q1.add(q1).lanewise(XOR, CARRY, q1.lt(ZERO));
        if ((columns & bit) != 0) {
          q0 = q0.lanewise(XOR, fromMemorySegment(BYTES, block, at, LITTLE_ENDIAN));
          q1 = q1.lanewise(XOR, fromMemorySegment(BYTES, block, at + LANES, LITTLE_ENDIAN));
        }
      }
      q0 = q0.lanewise(XOR, fromMemorySegment(BYTES, block, qOffset + done, LITTLE_ENDIAN));
      q1 = q1.lanewise(XOR, fromMemorySegment(BYTES, block, qOffset + done + LANES, LITTLE_ENDIAN));
      if (factor != 1) {
        ByteVector high0 = q0.reinterpretAsShorts().lanewise(LSHR, 4).reinterpretAsBytes();
        ByteVector high1 = q1.reinterpretAsShorts().lanewise(LSHR, 4).reinterpretAsBytes();
        q0 = q0.selectFrom(lows).lanewise(XOR, high0.selectFrom(highs));
        q1 = q1.selectFrom(lows).lanewise(XOR, high1.selectFrom(highs));
      }
      q0.intoMemorySegment(target, targetOffset + done, LITTLE_ENDIAN);
      q1.intoMemorySegment(target, targetOffset + done + LANES, LITTLE_ENDIAN);
    }
    tail.weigh(
        block,
        offset + done,
        stride,
        length - done,
        columns,
        qOffset + done,
        factor,
        target,
        targetOffset + done);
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
    int factor = Galois.inverse(Galois.power(x) ^ Galois.power(y));
    ByteVector lows = ByteVector.fromArray(BYTES, LOW_PRODUCTS, factor * BYTES.length());
    ByteVector highs = ByteVector.fromArray(BYTES, HIGH_PRODUCTS, factor * BYTES.length());
    int survivors = Masks.first(dataColumns) & ~(1 << x) & ~(1 << y);
    long done = 0;
    for (; done <= length - 2 * LANES && block.isNative() && target.isNative(); done += 2 * LANES) {
      long at = offset + done + dataColumns * stride;
      ByteVector p0 = fromMemorySegment(BYTES, block, at, LITTLE_ENDIAN);
      ByteVector p1 = fromMemorySegment(BYTES, block, at + LANES, LITTLE_ENDIAN);
      for (int rest = survivors; rest != 0; rest &= rest - 1) {
        long from = offset + done + Integer.numberOfTrailingZeros(rest) * stride;
        p0 = p0.lanewise(XOR, fromMemorySegment(BYTES, block, from, LITTLE_ENDIAN));
        p1 = p1.lanewise(XOR, fromMemorySegment(BYTES, block, from + LANES, LITTLE_ENDIAN));
      }
      ByteVector q0 = ByteVector.zero(BYTES);
      ByteVector q1 = q0;
      for (int bit = 1 << (dataColumns - 1); bit != 0; bit >>>= 1) {
        at -= stride;
        q0 = q0.add(q0).lanewise(XOR, CARRY, q0.lt(ZERO));
        q1 = q1.add(q1).lanewise(XOR, CARRY, q1.lt(ZERO));
        if ((survivors & bit) != 0) {
          q0 = q0.lanewise(XOR, fromMemorySegment(BYTES, block, at, LITTLE_ENDIAN));
          q1 = q1.lanewise(XOR, fromMemorySegment(BYTES, block, at + LANES, LITTLE_ENDIAN));
        } else if (bit == 1 << y) {
          q0 = q0.lanewise(XOR, p0);
          q1 = q1.lanewise(XOR, p1);
        }
      }
      q0 = q0.lanewise(XOR, fromMemorySegment(BYTES, block, qOffset + done, LITTLE_ENDIAN));
      q1 = q1.lanewise(XOR, fromMemorySegment(BYTES, block, qOffset + done + LANES, LITTLE_ENDIAN));
      ByteVector high0 = q0.reinterpretAsShorts().lanewise(LSHR, 4).reinterpretAsBytes();
      ByteVector high1 = q1.reinterpretAsShorts().lanewise(LSHR, 4).reinterpretAsBytes();
      ByteVector x0 = q0.selectFrom(lows).lanewise(XOR, high0.selectFrom(highs));
      ByteVector x1 = q1.selectFrom(lows).lanewise(XOR, high1.selectFrom(highs));
      p0.lanewise(XOR, x0).intoMemorySegment(target, yOffset + done, LITTLE_ENDIAN);
      p1.lanewise(XOR, x1).intoMemorySegment(target, yOffset + done + LANES, LITTLE_ENDIAN);
      x0.intoMemorySegment(target, xOffset + done, LITTLE_ENDIAN);
      x1.intoMemorySegment(target, xOffset + done + LANES, LITTLE_ENDIAN);
    }
    tail.solvePair(
        block,
        offset + done,
        stride,
        length - done,
        dataColumns,
        x,
        y,
        qOffset + done,
        target,
        xOffset + done,
        yOffset + done);
  }

  private static VectorShape shape() {
    int bits = KernelChoice.requestedBits();
    return bits == 0 ? VectorShape.preferredShape() : VectorShape.forBitSize(bits);
  }

  private static byte[] products(int unit) {
    byte[] products = new byte[Galois.SIZE * BYTES.length()];
    for (int i = 0; i < products.length; i++) {
      products[i] = (byte) Galois.multiply(i / BYTES.length(), i % NIBBLES * unit);
    }
    return products;
  }
}
