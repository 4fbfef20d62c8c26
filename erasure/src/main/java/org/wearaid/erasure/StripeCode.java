package org.wearaid.erasure;

import java.lang.foreign.MemorySegment;

/** Data in every column: there is nothing to compute, and nothing lost comes back. */
final class StripeCode extends CheckedCode {
  StripeCode(int columns) {
    super(Level.STRIPE, columns, columns);
  }

  @Override
  int margin(int lostColumns) {
    return -Integer.bitCount(lostColumns);
  }

  @Override
  void encodeBlock(MemorySegment block, int rows, int cellBytes) {}

  @Override
  void restoreRun(MemorySegment block, long offset, long stride, long length, int lostColumns) {
    throw new AssertionError("a stripe has no margin for a lost column");
  }

  @Override
  int chooseSources(int column, int lostColumns) {
    return 0;
  }

  @Override
  void restoreColumn(MemorySegment block, int column, int sources, MemorySegment target) {
    throw new AssertionError("a stripe has no sources for a lost column");
  }
}
