package org.wearaid.emu;

/** What a drive counts over its life. */
public enum Counter {
  HOST_BYTES_WRITTEN(0),
  HOST_BYTES_READ(1),
  /** Pages programmed for host writes. This and the next six are all the causes of programs. */
  HOST_PAGES(2),
  CLEANING_PAGES(3),
  WEAR_LEVELLING_PAGES(4),
  /** Pages rewritten because a read found too many errors, or needed vertical parity. */
  WRITE_BACK_PAGES(5),
  /** Pages rewritten for their age, or against read disturb. */
  REFRESH_PAGES(6),
  PARITY_PAGES(7),
  /** Host writes repeated by read-after-write. */
  VERIFY_PAGES(8),
  BLOCK_ERASES(9),
  CORRECTED_BITS(10),
  /** Reads of live pages, for the host or to move them, that were beyond the ECC. */
  UNCORRECTABLE_READS(11),
  /** Those of them that vertical parity answered. */
  PARITY_RECOVERIES(12),
  /** Pages that could not be read when they had to move. They fail until they are overwritten. */
  LOST_PAGES(13),
  /** Blocks that wore out or were made bad, replaced yet or not. */
  BAD_BLOCKS(14),
  SPARES_USED(15);

  static final int SLOTS = 16;

  /** The place in a drive's file, which never changes. */
  final int slot;

  Counter(int slot) {
    this.slot = slot;
  }

  /** Whether this counts the pages programmed for one cause. */
  public boolean isWriteCause() {
    return slot >= HOST_PAGES.slot && slot <= VERIFY_PAGES.slot;
  }
}
