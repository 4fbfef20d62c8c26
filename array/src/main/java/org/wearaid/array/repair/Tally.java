package org.wearaid.array.repair;

import org.wearaid.erasure.Code;

/** What visits have found. Owned by the loop's lock. */
public final class Tally {
  private final long[] wrongBySlot = new long[Code.MAX_COLUMNS];
  private long repairedPages;
  private long unrepairedPages;

  void add(int slot, long pageCount, boolean repaired) {
    wrongBySlot[slot] += pageCount;
    repairedPages += repaired ? pageCount : 0;
    unrepairedPages += repaired ? 0 : pageCount;
  }

  public long wrongPages(int slot) {
    return wrongBySlot[slot];
  }

  long repairedPages() {
    return repairedPages;
  }

  long unrepairedPages() {
    return unrepairedPages;
  }
}
