package org.wearaid.erasure;

import java.lang.foreign.MemorySegment;

/** A last column that makes the XOR of each row zero. Alone, that is RAID5. */
class RowParityCode extends CheckedCode {
  final Kernel kernel;

  RowParityCode(Level level, int columns, Kernel kernel) {
    super(level, columns, columns - 1);
    this.kernel = kernel;
  }

  @Override
  final int margin(int lostColumns) {
    return 1 - Integer.bitCount(lostColumns);
  }

  @Override
  void encodeBlock(MemorySegment block, int rows, int cellBytes) {
    long stride = (long) rows * cellBytes;
    restoreRun(block, 0, stride, stride, 1 << dataColumns());
  }

  @Override
  final void restoreRun(
      MemorySegment block, long offset, long stride, long length, int lostColumns) {
    int others = Masks.first(columns()) & ~lostColumns;
    long lostOffset = offset + Masks.lowest(lostColumns) * stride;
    kernel.xor(block, offset, stride, length, others, block, lostOffset);
  }

  @Override
  final int chooseSources(int column, int lostColumns) {
    return margin(lostColumns) < 0 ? 0 : Masks.first(columns()) & ~lostColumns;
  }

  @Override
  final void restoreColumn(MemorySegment block, int column, int sources, MemorySegment target) {
    kernel.xor(block, 0, target.byteSize(), target.byteSize(), sources, target, 0);
  }
}
