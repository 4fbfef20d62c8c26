package org.wearaid.array.tier.admit;

/**
 * A bounded set of page numbers in the order of their last use, with a mark for each. All of it
 * lies in two flat arrays, and a slot is known by where it starts. For one thread.
 */
final class LruPages {
  static final int ABSENT = 0;

  static final long GOLDEN_RATIO = 0x9e3779b97f4a7c15L;

  /** Runs of 16 pages have neighbouring buckets, which spares the processor's cache. */
  private static final int RUN_SHIFT = 4;

  private static final int MOST_PAGES = 1 << 28;
  private static final long NO_PAGE = -1;

  /** A slot's fields lie side by side, so that a look-up touches few of the processor's lines. */
  private static final int PAGE_LOW = 0;

  private static final int PAGE_HIGH = 1;
  private static final int CHAIN = 2;
  private static final int MARK = 3;
  private static final int OLDER = 4;
  private static final int NEWER = 5;
  private static final int FIELDS = 6;

  private final int[] buckets;

  /** They form a ring through slot 0, which holds no page. The empty ones are the oldest. */
  private final int[] slots;

  LruPages(int capacity) {
    if (capacity < 1 || capacity > MOST_PAGES) {
      throw new IllegalArgumentException("a cache holds from 1 to " + MOST_PAGES + " pages");
    }
    buckets = new int[2 * Integer.highestOneBit(2 * capacity - 1)];
    slots = new int[(capacity + 1) * FIELDS];
    for (int slot = FIELDS; slot < slots.length; slot += FIELDS) {
      page(slot, NO_PAGE);
      linkAfter(slots[OLDER], slot);
    }
  }

  private long page(int slot) {
    return (long) slots[slot + PAGE_HIGH] << Integer.SIZE
        | Integer.toUnsignedLong(slots[slot + PAGE_LOW]);
  }

  private void page(int slot, long page) {
    slots[slot + PAGE_LOW] = (int) page;
    slots[slot + PAGE_HIGH] = (int) (page >> Integer.SIZE);
  }

  private int bucket(long page) {
    int run = (int) (((page >> RUN_SHIFT) * GOLDEN_RATIO) >>> Integer.SIZE);
    return (run + (int) page) & (buckets.length - 1);
  }

  /** The page's slot, or {@link #ABSENT}. */
  int find(long page) {
    int slot = buckets[bucket(page)];
    while (slot != ABSENT && page(slot) != page) {
      slot = slots[slot + CHAIN];
    }
    return slot;
  }

  /** Puts an absent page, with a mark of 0, in the place of the oldest. */
  int add(long page) {
    int slot = slots[NEWER];
    empty(slot);
    int bucket = bucket(page);
    page(slot, page);
    slots[slot + CHAIN] = buckets[bucket];
    buckets[bucket] = slot;
    touch(slot);
    return slot;
  }

  void touch(int slot) {
    unlink(slot);
    linkAfter(slots[OLDER], slot);
  }

  void remove(int slot) {
    empty(slot);
    unlink(slot);
    linkAfter(0, slot);
  }

  /** Takes no longer than the shorter of the range and the set. */
  void removeRange(long firstPage, long pageCount) {
    if (pageCount < slots.length / FIELDS) {
      for (long page = firstPage; page < firstPage + pageCount; page++) {
        int slot = find(page);
        if (slot != ABSENT) {
          remove(slot);
        }
      }
      return;
    }
    for (int slot = FIELDS; slot < slots.length; slot += FIELDS) {
      if (page(slot) >= firstPage && page(slot) - firstPage < pageCount) {
        remove(slot);
      }
    }
  }

  int mark(int slot) {
    return slots[slot + MARK];
  }

  void mark(int slot, int mark) {
    slots[slot + MARK] = mark;
  }

  private void empty(int slot) {
    if (page(slot) == NO_PAGE) {
      return;
    }
    int bucket = bucket(page(slot));
    int before = buckets[bucket];
    if (before == slot) {
      buckets[bucket] = slots[slot + CHAIN];
    } else {
      while (slots[before + CHAIN] != slot) {
        before = slots[before + CHAIN];
      }
      slots[before + CHAIN] = slots[slot + CHAIN];
    }
    page(slot, NO_PAGE);
    slots[slot + MARK] = 0;
  }

  private void unlink(int slot) {
    slots[slots[slot + OLDER] + NEWER] = slots[slot + NEWER];
    slots[slots[slot + NEWER] + OLDER] = slots[slot + OLDER];
  }

  private void linkAfter(int before, int slot) {
    slots[slot + OLDER] = before;
    slots[slot + NEWER] = slots[before + NEWER];
    slots[slots[before + NEWER] + OLDER] = slot;
    slots[before + NEWER] = slot;
  }
}
