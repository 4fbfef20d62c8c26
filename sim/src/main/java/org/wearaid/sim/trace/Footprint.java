package org.wearaid.sim.trace;

import com.carrotsearch.hppc.LongLongHashMap;
import java.util.Arrays;

/**
 * The pages that a trace reads or writes, numbered from 0 in the order of their addresses. Its
 * memory follows their count. It does not change.
 */
public final class Footprint {
  /** Pages are kept in groups of 32: a bit for each, under the number of the group's first. */
  private static final int GROUP_SHIFT = 5;

  private static final int GROUP_PAGES = 1 << GROUP_SHIFT;

  private final LongLongHashMap groups;
  private final long[] sortedGroups;
  private final int pageCount;

  /** Gathers pages, for one thread. */
  static final class Builder {
    private final LongLongHashMap groups = new LongLongHashMap();
    private long pageCount;

    void add(long firstPage, long count) {
      for (long page = firstPage, end = firstPage + count; page < end; ) {
        long group = page >> GROUP_SHIFT;
        long next = Math.min(end, (group + 1) << GROUP_SHIFT);
        long bits = ((1L << (next - page)) - 1) << (page % GROUP_PAGES);
        long known = groups.get(group);
        if ((bits & ~known) != 0) {
          pageCount += Long.bitCount(bits & ~known);
          groups.put(group, known | bits);
        }
        page = next;
      }
    }

    boolean isTooLarge() {
      return pageCount > Integer.MAX_VALUE / 2;
    }
  }

  Footprint(Builder builder) {
    groups = builder.groups;
    sortedGroups = groups.keys().toArray();
    Arrays.sort(sortedGroups);
    long before = 0;
    for (long group : sortedGroups) {
      before += Integer.bitCount((int) groups.addTo(group, before << Integer.SIZE));
    }
    pageCount = (int) before;
  }

  public int pageCount() {
    return pageCount;
  }

  public long sizeBytes() {
    return (long) pageCount * Trace.PAGE_BYTES;
  }

  /**
   * How many of its pages lie below this one of {@link TraceReader#firstPage}. So the pages of a
   * read or write have consecutive numbers.
   */
  public int below(long page) {
    long entry = groups.get(page >> GROUP_SHIFT);
    if (entry == 0) {
      int next = -Arrays.binarySearch(sortedGroups, page >> GROUP_SHIFT) - 1;
      return next == sortedGroups.length ? pageCount : below(sortedGroups[next] << GROUP_SHIFT);
    }
    long lower = (1L << (page % GROUP_PAGES)) - 1;
    return (int) (entry >>> Integer.SIZE) + Long.bitCount(entry & lower);
  }
}
