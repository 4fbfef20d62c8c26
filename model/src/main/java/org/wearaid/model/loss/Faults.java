package org.wearaid.model.loss;

import java.util.Arrays;
import org.wearaid.model.level.Redundancy;

/** The bad blocks and pages that nothing has found yet, each packed in a long. For one thread. */
final class Faults {
  private static final int MEMBER_MASK = Redundancy.MOST_MEMBERS - 1;
  private static final int BLOCK_BIT = Redundancy.MOST_MEMBERS;
  private static final int ROW_SHIFT = 6;

  private long[] faults = new long[64];
  private int count;
  private int members;

  /** The row of a block is its first. */
  void add(int member, long row, boolean isBlock) {
    if (count == faults.length) {
      faults = Arrays.copyOf(faults, 2 * count);
    }
    faults[count++] = (row << ROW_SHIFT) | (isBlock ? BLOCK_BIT : 0) | member;
    members |= 1 << member;
  }

  void clear() {
    count = 0;
    members = 0;
  }

  void sortByRow() {
    Arrays.sort(faults, 0, count);
  }

  int count() {
    return count;
  }

  /** Those that have any. */
  int members() {
    return members;
  }

  int member(int index) {
    return (int) faults[index] & MEMBER_MASK;
  }

  long row(int index) {
    return faults[index] >>> ROW_SHIFT;
  }

  boolean isBlock(int index) {
    return (faults[index] & BLOCK_BIT) != 0;
  }
}
