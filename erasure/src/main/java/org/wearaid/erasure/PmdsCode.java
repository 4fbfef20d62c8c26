package org.wearaid.erasure;

import java.lang.foreign.MemorySegment;

/**
 * PMDS(1,1): one lost cell in every row of a stripe, and one more anywhere in it.
 *
 * <p>The Q sums of a stripe's rows add up to zero. So once its other rows are whole, they give the
 * Q of the row that has lost two cells, which is then solved as in RAID6. Encoding is the case in
 * which the lost cells are all of P and the global parity.
 */
final class PmdsCode extends RowParityCode {
  private static final int STRIPE_ROWS = 4;

  PmdsCode(int columns, Kernel kernel) {
    super(Level.PMDS, columns, kernel);
  }

  @Override
  public int stripeRows() {
    return STRIPE_ROWS;
  }

  @Override
  public boolean holdsData(int row, int column) {
    return super.holdsData(row, column)
        && (column != GLOBAL_PARITY_COLUMN || row % STRIPE_ROWS != 0);
  }

  @Override
  void encodeBlock(MemorySegment block, int rows, int cellBytes) {
    for (int row = 0; row < rows; row += STRIPE_ROWS) {
      restoreFromStripe(block, rows, cellBytes, row, GLOBAL_PARITY_COLUMN);
    }
    super.encodeBlock(block, rows, cellBytes);
  }

  @Override
  boolean isRestorable(int[] lostByRow) {
    int extraCells = 0;
    for (int row = 0; row < lostByRow.length; row++) {
      if (row % STRIPE_ROWS == 0) {
        extraCells = 0;
      }
      extraCells += Math.max(0, -margin(lostByRow[row]));
      if (extraCells > 1) {
        return false;
      }
    }
    return true;
  }

  @Override
  void restoreBlock(MemorySegment block, int cellBytes, int[] lostByRow) {
    super.restoreBlock(block, cellBytes, lostByRow);
    for (int row = 0; row < lostByRow.length; row++) {
      if (margin(lostByRow[row]) < 0) {
        restoreTwoCells(block, lostByRow.length, cellBytes, row, lostByRow[row]);
      }
    }
  }

  private void restoreTwoCells(MemorySegment block, int rows, int cellBytes, int row, int lost) {
    long stride = (long) rows * cellBytes;
    long offset = (long) row * cellBytes;
    int x = Masks.lowest(lost);
    int y = Masks.highest(lost);
    if (y == dataColumns()) {
      restoreFromStripe(block, rows, cellBytes, row, x);
      restoreRun(block, offset, stride, cellBytes, 1 << y);
      return;
    }
    long xOffset = offset + x * stride;
    long yOffset = offset + y * stride;
    sumOtherRows(block, rows, cellBytes, row, xOffset);
    kernel.solvePair(
        block, offset, stride, cellBytes, dataColumns(), x, y, xOffset, block, xOffset, yOffset);
  }

  /** Computes one cell of a data column from all such cells of its stripe, without P. */
  private void restoreFromStripe(
      MemorySegment block, int rows, int cellBytes, int row, int column) {
    long stride = (long) rows * cellBytes;
    long offset = (long) row * cellBytes;
    long cell = offset + column * stride;
    sumOtherRows(block, rows, cellBytes, row, cell);
    int others = Masks.without(Masks.first(dataColumns()), column);
    kernel.weigh(
        block, offset, stride, cellBytes, others, cell, Galois.power(-column), block, cell);
  }

  /** Leaves the Q of {@code row} at {@code cell}, the offset of one of its lost cells. */
  private void sumOtherRows(MemorySegment block, int rows, int cellBytes, int row, long cell) {
    long stride = (long) rows * cellBytes;
    int data = Masks.first(dataColumns());
    int top = row - row % STRIPE_ROWS;
    kernel.xor(block, 0, stride, cellBytes, 0, block, cell);
    for (int other = top; other < Math.min(top + STRIPE_ROWS, rows); other++) {
      if (other != row) {
        kernel.weigh(
            block, (long) other * cellBytes, stride, cellBytes, data, cell, 1, block, cell);
      }
    }
  }
}
