package org.wearaid.erasure;

import java.lang.foreign.MemorySegment;

/**
 * The loops over bytes that all codes are made of. Stateless, and free of allocation.
 *
 * <p>Each works on {@code length} bytes of several columns, where d[i] is the run that starts at
 * {@code offset + i * stride} in {@code block}. Offsets, strides and lengths are in bytes and need
 * no alignment. An output may be exactly one of the inputs, but may not overlap one in part.
 */
interface Kernel {
  String name();

  /** Sets the target to the XOR of the d[i] in the mask {@code columns}: zero if it is empty. */
  void xor(
      MemorySegment block,
      long offset,
      long stride,
      long length,
      int columns,
      MemorySegment target,
      long targetOffset);

  /** Sets the two columns after the first {@code dataColumns} to their P and Q. */
  void encodePq(MemorySegment block, long offset, long stride, long length, int dataColumns);

  /**
   * Sets the target to {@code factor * (Q + sum of g^i * d[i])}, over the mask {@code columns}. Q
   * is the run at {@code qOffset} in the block.
   */
  void weigh(
      MemorySegment block,
      long offset,
      long stride,
      long length,
      int columns,
      long qOffset,
      int factor,
      MemorySegment target,
      long targetOffset);

  /**
   * Finds d[x] and d[y] from the other data columns, from P, which is d[dataColumns], and from Q,
   * the run at {@code qOffset} in the block. If both have the same place in the target, it ends up
   * holding d[x].
   *
   * <p>P plus the survivors is P' = d[x] + d[y]. With P' standing in for d[y] and zero for d[x],
   * the Q sum is off by (g^x + g^y) * d[x]. So one general product gives d[x], and d[y] = P' +
   * d[x].
   */
  void solvePair(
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
      long yOffset);
}
