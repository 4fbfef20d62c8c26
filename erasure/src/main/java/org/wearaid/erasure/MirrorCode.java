package org.wearaid.erasure;

import java.lang.foreign.MemorySegment;

/** The second half of the columns copies the first. */
final class MirrorCode extends CheckedCode {
  MirrorCode(int columns) {
    super(Level.MIRROR, columns, columns / 2);
  }

  @Override
  int margin(int lostColumns) {
    if (lostColumns == 0) {
      return 1;
    }
    int lostPairs = lostColumns & (lostColumns >>> dataColumns());
    return lostPairs == 0 ? 0 : -1;
  }

  @Override
  void encodeBlock(MemorySegment block, int rows, int cellBytes) {
    long halfBytes = (long) dataColumns() * rows * cellBytes;
    MemorySegment.copy(block, 0, block, halfBytes, halfBytes);
  }

  @Override
  void restoreRun(MemorySegment block, long offset, long stride, long length, int lostColumns) {
    for (int rest = lostColumns; rest != 0; rest &= rest - 1) {
      int column = Masks.lowest(rest);
      MemorySegment.copy(
          block, offset + twin(column) * stride, block, offset + column * stride, length);
    }
  }

  @Override
  int chooseSources(int column, int lostColumns) {
    return (1 << twin(column)) & ~lostColumns;
  }

  @Override
  void restoreColumn(MemorySegment block, int column, int sources, MemorySegment target) {
    MemorySegment.copy(block, twin(column) * target.byteSize(), target, 0, target.byteSize());
  }

  private int twin(int column) {
    return (column + dataColumns()) % columns();
  }
}
