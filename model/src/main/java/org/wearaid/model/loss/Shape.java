package org.wearaid.model.loss;

import org.wearaid.model.level.Redundancy;

/**
 * An array, and which of a member's pages share a flash block.
 *
 * <p>A member's pages fall into spans of {@code blockPages * interleave}. A block holds every
 * {@code interleave}-th page of a span. With 1 its pages are neighbours, as Kishani assumes; a
 * drive that writes to 8 chips in turn has 8.
 *
 * @param fill the share of the rows that hold data; faults in the others cost nothing
 */
public record Shape(
    Redundancy level,
    int members,
    long memberBytes,
    double fill,
    int stripeRows,
    int blockPages,
    int interleave) {

  public static final int PAGE_BYTES = 4096;

  /** Kishani, Table VI. */
  public static final int BLOCK_PAGES = 64;

  public Shape {
    level.check(members);
    if (!isPowerOfTwo(blockPages, 4096) || !isPowerOfTwo(interleave, 64)) {
      throw new IllegalArgumentException(
          "give powers of two: up to 4096 pages a block, and an interleave up to 64");
    }
    if (!isPowerOfTwo(stripeRows, blockPages * interleave)) {
      throw new IllegalArgumentException(
          "a stripe's rows must be a power of two, and no more than a block spans");
    }
    if (!(fill > 0 && fill <= 1)) {
      throw new IllegalArgumentException("give a fill above 0% and up to 100%");
    }
    if (memberBytes < (long) blockPages * interleave * PAGE_BYTES || memberBytes > 1L << 50) {
      throw new IllegalArgumentException("give members of at least a block's span, and up to 1P");
    }
  }

  /** With the stripes and blocks of Kishani's Table VI. */
  public static Shape of(Redundancy level, int members, long memberBytes, double fill) {
    return new Shape(level, members, memberBytes, fill, Redundancy.STRIPE_ROWS, BLOCK_PAGES, 1);
  }

  private static boolean isPowerOfTwo(int value, int most) {
    return value >= 1 && value <= most && Integer.bitCount(value) == 1;
  }

  int spanRows() {
    return blockPages * interleave;
  }

  /** The spans that hold data. */
  long usedSpans() {
    return Math.max(1, Math.round(fill * memberBytes / PAGE_BYTES / spanRows()));
  }
}
