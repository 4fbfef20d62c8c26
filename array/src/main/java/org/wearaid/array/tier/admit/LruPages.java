package org.wearaid.array.tier.admit;

import java.util.Arrays;

/**
 * A bounded set of page numbers in the order of their last use, with a mark for each. All of it
 * lies in flat arrays, indexed by slot. For one thread.
 */
final class LruPages {
  static final int ABSENT = 0;

  static final long GOLDEN_RATIO = 0x9e3779b97f4a7c15L;

  /** Runs of 16 pages have neighbouring buckets, which spares the processor's cache. */
  private static final int RUN_SHIFT = 4;

  private static final int MOST_PAGES = 1 << 29;
  private static final long NO_PAGE = -1;

  private final int[] buckets;
  private final int[] chain;
  private final long[] pages;
  private final int[] marks;

  /** A ring through slot 0, which holds no page. The empty slots are the oldest. */
  private final int[] older;

  private final int[] newer;

  LruPages(int capacity) {
    if (capacity < 1 || capacity > MOST_PAGES) {
      throw new IllegalArgumentException("a cache holds from 1 to " + MOST_PAGES + " pages");
    }
    buckets = new int[2 * Integer.highestOneBit(2 * capacity - 1)];
    int slots = capacity + 1;
    chain = new int[slots];
    pages = new long[slots];
    marks = new int[slots];
    older = new int[slots];
    newer = new int[slots];
    Arrays.fill(pages, NO_PAGE);
    Arrays.setAll(newer, slot -> (slot + 1) % slots);
    Arrays.setAll(older, slot -> (slot + capacity) % slots);
  }

  private int bucket(long page) {
    int run = (int) (((page >> RUN_SHIFT) * GOLDEN_RATIO) >>> Integer.SIZE);
    return (run + (int) page) & (buckets.length - 1);
  }

  /** The page's slot, or {@link #ABSENT}. */
  int find(long page) {
    int slot = buckets[bucket(page)];
    while (slot != ABSENT && pages[slot] != page) {
      slot = chain[slot];
    }
    return slot;
  }

  /** Puts an absent page, with a mark of 0, in the place of the oldest. */
  int add(long page) {
    int slot = newer[0];
    empty(slot);
    int bucket = bucket(page);
    pages[slot] = page;
    chain[slot] = buckets[bucket];
    buckets[bucket] = slot;
    touch(slot);
    return slot;
  }

  void touch(int slot) {
    unlink(slot);
    linkAfter(older[0], slot);
  }

  void remove(int slot) {
    empty(slot);
    unlink(slot);
    linkAfter(0, slot);
  }

  /** Takes no longer than the shorter of the range and the set. */
  void removeRange(long firstPage, long pageCount) {
    if (pageCount < pages.length) {
      for (long page = firstPage; page < firstPage + pageCount; page++) {
        int slot = find(page);
        if (slot != ABSENT) {
          remove(slot);
        }
      }
      return;
    }
    for (int slot = 1; slot < pages.length; slot++) {
      if (pages[slot] >= firstPage && pages[slot] - firstPage < pageCount) {
        remove(slot);
      }
    }
  }

  int mark(int slot) {
    return marks[slot];
  }

  void mark(int slot, int mark) {
    marks[slot] = mark;
  }

  private void empty(int slot) {
    if (pages[slot] == NO_PAGE) {
      return;
    }
    int bucket = bucket(pages[slot]);
    int before = buckets[bucket];
    if (before == slot) {
      buckets[bucket] = chain[slot];
    } else {
      while (chain[before] != slot) {
        before = chain[before];
      }
      chain[before] = chain[slot];
    }
    pages[slot] = NO_PAGE;
    marks[slot] = 0;
  }

  private void unlink(int slot) {
    newer[older[slot]] = newer[slot];
    older[newer[slot]] = older[slot];
  }

  private void linkAfter(int before, int slot) {
    older[slot] = before;
    newer[slot] = newer[before];
    older[newer[before]] = slot;
    newer[before] = slot;
  }
}
