package org.wearaid.array.format;

/**
 * How a cache's volume is divided: the header, the table with an entry for each slot, the slots.
 *
 * <p>An entry is 0, or twice the address plus 2, and 1 more if the page is dirty. It counts only
 * while its slot is not trimmed.
 */
public record CacheShape(int tablePages, int slotCount) {
  public static final int ENTRIES_PER_PAGE = Page.BYTES / Long.BYTES;
  private static final int MOST_SLOTS = 1 << 29;

  public static CacheShape of(long volumePages) {
    long tablePages = Math.ceilDiv(volumePages - 1, ENTRIES_PER_PAGE + 1);
    int slotCount = (int) Math.min(MOST_SLOTS, volumePages - 1 - tablePages);
    return new CacheShape(Math.ceilDiv(slotCount, ENTRIES_PER_PAGE), slotCount);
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
