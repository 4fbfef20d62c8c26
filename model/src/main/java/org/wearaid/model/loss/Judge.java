package org.wearaid.model.loss;

import java.util.Arrays;
import java.util.BitSet;

/**
 * Works out which stripes a set of faults has cost. It takes one region of rows at a time, beyond
 * which no block, stripe or vertical stripe reaches. For one thread.
 */
final class Judge {
  private final Shape shape;
  private final Vertical vertical;
  private final int regionRows;

  // By row of the region, the members with a bad block or a bad page there. Zero between calls.
  private final int[] blocks;
  private final int[] pages;

  private final int[] touchedRows;
  private int touchedCount;
  private final int[] badInVerticalStripe;
  private final int[] stripe;

  /** By block of the region, whether its loss has been counted. */
  private final BitSet counted = new BitSet();

  Judge(Shape shape, Vertical vertical) {
    this.shape = shape;
    this.vertical = vertical;
    regionRows = Math.max(shape.spanRows(), vertical.columnRows());
    blocks = new int[regionRows];
    pages = new int[regionRows];
    touchedRows = new int[regionRows];
    badInVerticalStripe = new int[regionRows / vertical.columnRows() * vertical.stripes()];
    stripe = new int[shape.stripeRows()];
  }

  /** The faults must be in order of rows, and the level must survive the members that are down. */
  void inspect(Faults faults, int down, double hour, Damage damage) {
    for (int from = 0, to = 0; from < faults.count(); from = to) {
      long region = faults.row(from) / regionRows;
      int struck = 0;
      while (to < faults.count() && faults.row(to) / regionRows == region) {
        struck |= 1 << faults.member(to++);
      }
      if (shape.level().loses(shape.members(), struck | down)) {
        for (int index = from; index < to; index++) {
          mark(faults, index, down);
        }
        if (vertical.parities() > 0) {
          for (int rest = struck & ~down; rest != 0; rest &= rest - 1) {
            restoreVertically(Integer.lowestOneBit(rest));
          }
        }
        judgeStripes(down, hour, damage);
      }
    }
  }

  private void mark(Faults faults, int index, int down) {
    int member = (1 << faults.member(index)) & ~down;
    boolean isBlock = faults.isBlock(index);
    int row = (int) (faults.row(index) % regionRows);
    for (int left = isBlock ? shape.blockPages() : 1; left > 0 && member != 0; left--) {
      if ((blocks[row] | pages[row]) == 0) {
        touchedRows[touchedCount++] = row;
      }
      (isBlock ? blocks : pages)[row] |= member;
      row += shape.interleave();
    }
  }

  private void restoreVertically(int member) {
    Arrays.fill(badInVerticalStripe, 0);
    for (int i = 0; i < touchedCount; i++) {
      int row = touchedRows[i];
      badInVerticalStripe[verticalStripe(row)] +=
          ((blocks[row] | pages[row]) & member) == 0 ? 0 : 1;
    }
    for (int i = 0; i < touchedCount; i++) {
      int row = touchedRows[i];
      if (badInVerticalStripe[verticalStripe(row)] <= vertical.parities()) {
        blocks[row] &= ~member;
        pages[row] &= ~member;
      }
    }
  }

  private int verticalStripe(int row) {
    int column = row / vertical.columnRows();
    return column * vertical.stripes() + row % vertical.columnRows() % vertical.stripes();
  }

  /** Wipes each stripe as it goes, so that none is judged twice. */
  private void judgeStripes(int down, double hour, Damage damage) {
    counted.clear();
    for (int i = 0; i < touchedCount; i++) {
      int row = touchedRows[i];
      if ((blocks[row] | pages[row]) == 0) {
        continue;
      }
      int top = row - row % stripe.length;
      if (isLost(top, down, true, true)) {
        Cause cause = cause(top, down);
        int block = row / shape.spanRows() * shape.interleave() + row % shape.interleave();
        damage.loseStripe(cause, !cause.losesBlock() || !counted.get(block), hour);
        if (cause.losesBlock()) {
          counted.set(block);
        }
      }
      Arrays.fill(blocks, top, top + stripe.length, 0);
      Arrays.fill(pages, top, top + stripe.length, 0);
    }
    touchedCount = 0;
  }

  private Cause cause(int top, int down) {
    boolean needsChip = down != 0 && !isLost(top, 0, true, true);
    int chips = needsChip ? down : 0;
    if (isLost(top, chips, true, false)) {
      return needsChip ? Cause.CHIP_BLOCK : Cause.BLOCK;
    }
    if (isLost(top, chips, false, true)) {
      return needsChip ? Cause.CHIP_PAGE : Cause.PAGE;
    }
    return needsChip ? Cause.CHIP_BLOCK_PAGE : Cause.BLOCK_PAGE;
  }

  private boolean isLost(int top, int down, boolean withBlocks, boolean withPages) {
    for (int i = 0; i < stripe.length; i++) {
      stripe[i] = down | (withBlocks ? blocks[top + i] : 0) | (withPages ? pages[top + i] : 0);
    }
    return shape.level().loses(shape.members(), stripe);
  }
}
