package org.wearaid.emu.spec;

/**
 * The size and shape of the flash. A <em>superblock</em> is one block from each chip; it is filled
 * a page from each chip in turn, and cleaned as a whole.
 *
 * @param sizeBytes the capacity that the host sees
 * @param spareBlocks blocks outside the superblocks, which only replace bad ones
 */
public record Geometry(
    long sizeBytes, int chips, int pagesPerBlock, int superblocks, int spareBlocks) {
  public static final int PAGE_BYTES = 4096;

  private static final long MAX_FLASH_PAGES = 1L << 29;

  public Geometry {
    checkShape(sizeBytes, chips, pagesPerBlock);
    if (superblocks < 1 || (long) superblocks * chips * pagesPerBlock > MAX_FLASH_PAGES) {
      throw new IllegalArgumentException(
          "a drive has between one superblock and 2 TiB of flash; change its size");
    }
    if (spareBlocks < 0) {
      throw new IllegalArgumentException("the number of spare blocks cannot be negative");
    }
  }

  static void checkShape(long sizeBytes, int chips, int pagesPerBlock) {
    if (sizeBytes < PAGE_BYTES || sizeBytes > MAX_FLASH_PAGES * PAGE_BYTES) {
      throw new IllegalArgumentException(
          "a drive holds 4 KiB to 2 TiB, not " + sizeBytes + " bytes");
    }
    if (chips < 1 || chips > 256) {
      throw new IllegalArgumentException("a drive has 1 to 256 chips, not " + chips);
    }
    if (pagesPerBlock < 8 || pagesPerBlock > 4096) {
      throw new IllegalArgumentException("a block has 8 to 4096 pages, not " + pagesPerBlock);
    }
  }

  /** The pages that the host can address. */
  public int logicalPages() {
    return (int) Math.ceilDiv(sizeBytes, PAGE_BYTES);
  }

  public int superblockPages() {
    return chips * pagesPerBlock;
  }

  public int flashPages() {
    return superblocks * superblockPages();
  }

  /** Extra flash as a share of the capacity, without the spare blocks. */
  public double overprovision() {
    return (double) flashPages() / logicalPages() - 1;
  }
}
