package org.wearaid.erasure;

import java.lang.foreign.MemorySegment;
import java.util.random.RandomGenerator;

/** Random arguments for the four loops, at any alignment, in buffers of {@link #BUFFER_BYTES}. */
record KernelCall(
    long offset, long stride, long length, int dataColumns, int columns, int x, int y, int factor) {
  static final int MAX_LENGTH = 1100;
  static final int BUFFER_BYTES = (Code.MAX_COLUMNS + 2) * (MAX_LENGTH + 64);

  static KernelCall random(RandomGenerator random, int length, int maxDataColumns) {
    int dataColumns = random.nextInt(2, maxDataColumns + 1);
    int x = random.nextInt(dataColumns);
    return new KernelCall(
        random.nextInt(64),
        length + random.nextInt(1, 64),
        length,
        dataColumns,
        random.nextInt() >>> (31 - dataColumns),
        x,
        (x + random.nextInt(1, dataColumns)) % dataColumns,
        random.nextInt(4) == 0 ? 1 : random.nextInt(256));
  }

  /** Each loop writes to a place of its own in the target, and then over one of its inputs. */
  void run(Kernel kernel, MemorySegment block, MemorySegment target) {
    long q = offset + (dataColumns + 1) * stride;
    kernel.xor(block, offset, stride, length, columns, target, 1);
    kernel.weigh(block, offset, stride, length, columns, q, factor, target, 1 + stride);
    kernel.solvePair(
        block, offset, stride, length, dataColumns, x, y, q, target, 3 * stride, 4 * stride);
    kernel.encodePq(block, offset, stride, length, dataColumns);

    long xOffset = offset + x * stride;
    kernel.xor(block, offset, stride, length, columns | (1 << x), block, xOffset);
    kernel.weigh(block, offset, stride, length, columns, xOffset, factor, block, xOffset);
    kernel.solvePair(
        block, offset, stride, length, dataColumns, x, y, xOffset, block, xOffset, xOffset);
  }
}
