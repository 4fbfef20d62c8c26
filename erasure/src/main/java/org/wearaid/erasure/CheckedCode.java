package org.wearaid.erasure;

import java.lang.foreign.MemorySegment;
import java.util.Objects;

/**
 * Checks every argument of a code before a byte is written, and leaves the arithmetic to one
 * subclass for each level. The defaults suit a code whose rows stand alone.
 */
abstract class CheckedCode implements Code {
  private final Level level;
  private final int columns;
  private final int dataColumns;

  CheckedCode(Level level, int columns, int dataColumns) {
    this.level = level;
    this.columns = columns;
    this.dataColumns = dataColumns;
  }

  /** As {@link #tolerance}, except that any negative number stands for too many. */
  abstract int margin(int lostColumns);

  abstract void encodeBlock(MemorySegment block, int rows, int cellBytes);

  /** Restores the same lost columns in a run of rows; their margin is not negative. */
  abstract void restoreRun(
      MemorySegment block, long offset, long stride, long length, int lostColumns);

  abstract int chooseSources(int column, int lostColumns);

  /** Restores a data column from the columns that {@link #chooseSources} named. */
  abstract void restoreColumn(MemorySegment block, int column, int sources, MemorySegment target);

  boolean isRestorable(int[] lostByRow) {
    for (int lost : lostByRow) {
      if (margin(lost) < 0) {
        return false;
      }
    }
    return true;
  }

  /** Restores each row that can be restored alone; neighbours with the same loss go together. */
  void restoreBlock(MemorySegment block, int cellBytes, int[] lostByRow) {
    long stride = (long) lostByRow.length * cellBytes;
    int row = 0;
    while (row < lostByRow.length) {
      int lost = lostByRow[row];
      int end = row + 1;
      while (end < lostByRow.length && lostByRow[end] == lost) {
        end++;
      }
      if (lost != 0 && margin(lost) >= 0) {
        restoreRun(block, (long) row * cellBytes, stride, (long) (end - row) * cellBytes, lost);
      }
      row = end;
    }
  }

  @Override
  public final Level level() {
    return level;
  }

  @Override
  public final int columns() {
    return columns;
  }

  @Override
  public final int dataColumns() {
    return dataColumns;
  }

  @Override
  public int stripeRows() {
    return 1;
  }

  @Override
  public boolean holdsData(int row, int column) {
    return Objects.checkIndex(column, columns) < dataColumns;
  }

  @Override
  public final int tolerance(int lostColumns) {
    checkMask(lostColumns);
    return Math.max(-1, margin(lostColumns));
  }

  @Override
  public final void encode(MemorySegment block, int rows, int cellBytes) {
    checkBlock(block, rows, cellBytes);
    encodeBlock(block, rows, cellBytes);
  }

  @Override
  public final boolean canDecode(int[] lostByRow) {
    for (int lost : lostByRow) {
      checkMask(lost);
    }
    return isRestorable(lostByRow);
  }

  @Override
  public final boolean decode(MemorySegment block, int cellBytes, int[] lostByRow) {
    checkBlock(block, lostByRow.length, cellBytes);
    if (!canDecode(lostByRow)) {
      return false;
    }
    restoreBlock(block, cellBytes, lostByRow);
    return true;
  }

  @Override
  public final int sources(int column, int lostColumns) {
    Objects.checkIndex(column, dataColumns);
    checkMask(lostColumns);
    return chooseSources(column, lostColumns | (1 << column));
  }

  @Override
  public final void decodeColumn(
      MemorySegment block, int column, int lostColumns, MemorySegment target) {
    checkColumnsFit(block, target.byteSize());
    int sources = sources(column, lostColumns);
    if (sources == 0) {
      throw new IllegalArgumentException(
          "%s cannot restore column %d without columns 0x%x".formatted(this, column, lostColumns));
    }
    restoreColumn(block, column, sources, target);
  }

  @Override
  public final String toString() {
    return level + " on " + columns + " columns";
  }

  private void checkMask(int mask) {
    if ((mask & ~Masks.first(columns)) != 0) {
      throw new IllegalArgumentException("0x%x is no set of columns of %s".formatted(mask, this));
    }
  }

  private void checkBlock(MemorySegment block, int rows, int cellBytes) {
    if (rows < 0 || cellBytes <= 0) {
      throw new IllegalArgumentException(
          "a block cannot have %d rows of %d-byte cells".formatted(rows, cellBytes));
    }
    checkColumnsFit(block, (long) rows * cellBytes);
  }

  private void checkColumnsFit(MemorySegment block, long columnBytes) {
    if (block.byteSize() / columns < columnBytes) {
      throw new IllegalArgumentException(
          "%d columns of %d bytes do not fit in %d bytes"
              .formatted(columns, columnBytes, block.byteSize()));
    }
  }
}
