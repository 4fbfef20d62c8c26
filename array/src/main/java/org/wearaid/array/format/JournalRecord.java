package org.wearaid.array.format;

import java.lang.foreign.MemorySegment;

/**
 * A map entry that its stored leaf may lack, in a page of the journal.
 *
 * <pre>
 *  0 8  the entry's number in bits 0..50, and the low 13 bits of its address above that
 *  8 4  the rest of the address
 * 12 4  checksum of the page
 * </pre>
 */
public final class JournalRecord {
  public static final int BYTES = 16;
  public static final int PER_PAGE = Page.BYTES / BYTES;

  /** In place of an entry: the stored leaf has all that earlier records say of it. */
  public static final long MERGED = 1;

  private static final int ENTRY_BITS = 51;
  private static final int LOW_ADDRESS_BITS = Long.SIZE - ENTRY_BITS;
  private static final int ADDRESS_OFFSET = 8;
  private static final int CHECKSUM_OFFSET = 12;

  private JournalRecord() {}

  public static long address(MemorySegment page, int index) {
    long at = (long) index * BYTES;
    long high = Integer.toUnsignedLong(page.get(Page.INT, at + ADDRESS_OFFSET));
    return (high << LOW_ADDRESS_BITS) | (page.get(Page.LONG, at) >>> ENTRY_BITS);
  }

  public static long entry(MemorySegment page, int index) {
    return page.get(Page.LONG, (long) index * BYTES) & ((1L << ENTRY_BITS) - 1);
  }

  public static int checksum(MemorySegment page, int index) {
    return page.get(Page.INT, (long) index * BYTES + CHECKSUM_OFFSET);
  }

  public static void put(MemorySegment page, int index, long address, long entry, int checksum) {
    long at = (long) index * BYTES;
    page.set(Page.LONG, at, (address << ENTRY_BITS) | entry);
    page.set(Page.INT, at + ADDRESS_OFFSET, (int) (address >>> LOW_ADDRESS_BITS));
    page.set(Page.INT, at + CHECKSUM_OFFSET, checksum);
  }
}
