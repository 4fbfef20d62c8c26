package org.wearaid.array.format;

import java.lang.foreign.MemorySegment;

/**
 * What the map knows of a page, as a 56-bit number, and its 11-byte stored form with a checksum.
 *
 * <pre>
 * bits  0..38  page of the member
 *      39..43  slot
 *      44..48  data columns stored in its row, less one
 *      49..50  state: 0 unmapped, 1 zero, 2 mapped, 3 lost
 *      51..54  zero; 51 and 52 are set aside for a cache's dirty and evicted flags
 *      55      staged: in memory only, with the page's index in the open commit in the low bits
 * </pre>
 *
 * Consecutive pages of a column whose rows are equally wide have consecutive entries.
 */
public final class MapEntry {
  public static final int BYTES = 11;
  public static final int PER_PAGE = Page.BYTES / BYTES;

  public static final long UNMAPPED = 0;
  public static final long ZERO = 1L << 49;
  public static final long LOST = 3L << 49;

  private static final long MAPPED = 2L << 49;
  private static final long STATE = 3L << 49;
  private static final long STAGED = 1L << 55;
  private static final int SLOT_SHIFT = 39;
  private static final int WIDTH_SHIFT = 44;
  private static final int CHECKSUM_OFFSET = 7;

  private MapEntry() {}

  public static long mapped(int slot, long memberPage, int width) {
    return MAPPED | ((long) (width - 1) << WIDTH_SHIFT) | ((long) slot << SLOT_SHIFT) | memberPage;
  }

  public static long staged(int pageIndex) {
    return STAGED | pageIndex;
  }

  public static boolean isMapped(long entry) {
    return (entry & STATE) == MAPPED;
  }

  public static boolean isStaged(long entry) {
    return (entry & STAGED) != 0;
  }

  public static boolean readsAsZero(long entry) {
    return entry == UNMAPPED || entry == ZERO;
  }

  public static int stagedIndex(long entry) {
    return (int) entry;
  }

  public static long memberPage(long entry) {
    return entry & ((1L << SLOT_SHIFT) - 1);
  }

  public static int slot(long entry) {
    return (int) (entry >>> SLOT_SHIFT) & 31;
  }

  public static int width(long entry) {
    return ((int) (entry >>> WIDTH_SHIFT) & 31) + 1;
  }

  public static long get(MemorySegment page, int index) {
    return page.get(Page.LONG, (long) index * BYTES) & (-1L >>> 8);
  }

  public static int getChecksum(MemorySegment page, int index) {
    return page.get(Page.INT, (long) index * BYTES + CHECKSUM_OFFSET);
  }

  public static void put(MemorySegment page, int index, long entry, int checksum) {
    page.set(Page.LONG, (long) index * BYTES, entry);
    page.set(Page.INT, (long) index * BYTES + CHECKSUM_OFFSET, checksum);
  }
}
