package org.wearaid.array.format;

/**
 * How a cache's volume is divided: the header, the table with an entry for each slot, the slots.
 *
 * <p>An entry is 0, or twice the address plus 2, and 1 more if the page is dirty. It counts only
 * while its slot is not trimmed.
 *
 * <p>Copies of the table take the place of the last slots. There are as many as a row has data
 * cells, so wherever the log puts them, no row holds a page of the table and all its copies.
 *
 * @param slotCount with those whose place the copies take
 */
public record CacheShape(int tablePages, int slotCount, int copyCount) {
  public static final int ENTRIES_PER_PAGE = Page.BYTES / Long.BYTES;
  private static final int MOST_SLOTS = 1 << 29;

  public static CacheShape of(ArraySpec cache) {
    int slotCount = slotsIn(cache.volumePages());
    return new CacheShape(
        Math.ceilDiv(slotCount, ENTRIES_PER_PAGE), slotCount, cache.layout().code().dataColumns());
  }

  public static int slotsIn(long volumePages) {
    long tablePages = Math.ceilDiv(volumePages - 1, ENTRIES_PER_PAGE + 1);
    return (int) Math.min(MOST_SLOTS, volumePages - 1 - tablePages);
  }

  /** The slots before the copies. */
  public int usableSlotCount() {
    return slotCount - copyCount * tablePages;
  }

  public long pageOfCopy(int copy, int index) {
    return pageOfSlot(usableSlotCount() + copy * tablePages + index);
  }

  /** What a copy has for an entry. Clean pages can be done without. */
  public static long inCopy(long entry) {
    return isDirty(entry) ? entry : 0;
  }

  public long pageOfTable(int index) {
    return 1L + index;
  }

  public long pageOfSlot(int slot) {
    return 1L + tablePages + slot;
  }

  public static long entry(long address, boolean dirty) {
    return 2 * address + (dirty ? 3 : 2);
  }

  /** -1 for no entry. */
  public static long address(long entry) {
    return (entry >>> 1) - 1;
  }

  public static boolean isDirty(long entry) {
    return (entry & 1) != 0;
  }
}
