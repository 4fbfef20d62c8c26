package org.wearaid.array.format;

import java.lang.foreign.MemorySegment;

/**
 * The commit that follows each commit of a checkpoint, so that any one row of that can be lost. It
 * has a page for each column that holds pages, with their XOR, and its record echoes the other's.
 */
public final class CommitParity {
  /** The most that it takes. */
  public static final int ROWS = 2;

  private CommitParity() {}

  /** For each page of a commit, the page of its parity that it counts in. */
  public static int[] groups(CommitShape shape) {
    int[] groups = new int[shape.pageCount()];
    for (int page = 1; page < groups.length; page++) {
      boolean sameColumn =
          shape.position(page) / shape.rows() == shape.position(page - 1) / shape.rows();
      groups[page] = groups[page - 1] + (sameColumn ? 0 : 1);
    }
    return groups;
  }

  public static void add(MemorySegment sum, MemorySegment page) {
    for (long at = 0; at < Page.BYTES; at += Long.BYTES) {
      sum.set(Page.LONG, at, sum.get(Page.LONG, at) ^ page.get(Page.LONG, at));
    }
  }
}
