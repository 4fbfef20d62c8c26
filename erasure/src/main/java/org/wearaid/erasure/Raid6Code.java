package org.wearaid.erasure;

import java.lang.foreign.MemorySegment;

/** P and Q in each row, which restore any two of its cells. */
final class Raid6Code extends CheckedCode {
  private final Kernel kernel;
  private final int pColumn;
  private final int qColumn;
  private final int dataMask;

  Raid6Code(int columns, Kernel kernel) {
    super(Level.RAID6, columns, columns - 2);
    this.kernel = kernel;
    this.pColumn = columns - 2;
    this.qColumn = columns - 1;
    this.dataMask = Masks.first(columns - 2);
  }

  @Override
  int margin(int lostColumns) {
    return 2 - Integer.bitCount(lostColumns);
  }

  @Override
  void encodeBlock(MemorySegment block, int rows, int cellBytes) {
    long stride = (long) rows * cellBytes;
    kernel.encodePq(block, 0, stride, stride, dataColumns());
  }

  @Override
  void restoreRun(MemorySegment block, long offset, long stride, long length, int lostColumns) {
    int lostData = lostColumns & dataMask;
    if (lostData != 0) {
      int x = Masks.lowest(lostData);
      long xOffset = offset + x * stride;
      long yOffset = offset + Masks.highest(lostData) * stride;
      int sources = chooseSources(x, lostColumns);
      restoreData(block, offset, stride, length, x, sources, block, xOffset, yOffset);
    }
    if (Masks.contains(lostColumns, pColumn)) {
      kernel.xor(block, offset, stride, length, dataMask, block, offset + pColumn * stride);
    }
    if (Masks.contains(lostColumns, qColumn)) {
      // encodePq would write P too, which may not be lost. d[0] has weight 1, so it starts the sum.
      long qOffset = offset + qColumn * stride;
      kernel.weigh(
          block, offset, stride, length, Masks.without(dataMask, 0), offset, 1, block, qOffset);
    }
  }

  @Override
  int chooseSources(int column, int lostColumns) {
    if (margin(lostColumns) < 0) {
      return 0;
    }
    int survivors = Masks.first(columns()) & ~lostColumns;
    return lostColumns == 1 << column ? Masks.without(survivors, qColumn) : survivors;
  }

  @Override
  void restoreColumn(MemorySegment block, int column, int sources, MemorySegment target) {
    restoreData(block, 0, target.byteSize(), target.byteSize(), column, sources, target, 0, 0);
  }

  /** Restores d[x], and the other data column that is not among the sources if there is one. */
  private void restoreData(
      MemorySegment block,
      long offset,
      long stride,
      long length,
      int x,
      int sources,
      MemorySegment target,
      long xOffset,
      long yOffset) {
    long qOffset = offset + qColumn * stride;
    if (!Masks.contains(sources, qColumn)) {
      kernel.xor(block, offset, stride, length, sources, target, xOffset);
    } else if (!Masks.contains(sources, pColumn)) {
      int factor = Galois.power(-x);
      kernel.weigh(
          block, offset, stride, length, sources & dataMask, qOffset, factor, target, xOffset);
    } else {
      int y = Masks.lowest(Masks.without(dataMask & ~sources, x));
      kernel.solvePair(
          block, offset, stride, length, dataColumns(), x, y, qOffset, target, xOffset, yOffset);
    }
  }
}
