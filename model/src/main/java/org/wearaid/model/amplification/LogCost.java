package org.wearaid.model.amplification;

/** What wearaid's log adds to uniform random writes. */
public final class LogCost {
  /** With uniform writes the oldest segment is the emptiest, since a segment has so many pages. */
  private static final CleaningCost OLDEST_FIRST = new CleaningCost(CleaningPolicy.FIFO, 1);

  private LogCost() {}

  /** Pages appended for each that a client writes, when this share of the log's pages is live. */
  public static double cleaning(double liveShare) {
    return OLDEST_FIRST.uniform(1 / liveShare - 1);
  }

  /**
   * The leaves that a checkpoint writes without the journal, when each page appended since the last
   * has changed a random one. A leaf is written when it has changed, or else at the first
   * checkpoint that finds the segment in which it lies under half live.
   */
  public static long checkpointLeaves(long leaves, long appendedPages) {
    double changes = (double) appendedPages / leaves;
    double checkpointsUntilMoved = Math.floor(Math.log(2) / changes) + 2;
    return Math.round(leaves * Math.expm1(-changes) / Math.expm1(-changes * checkpointsUntilMoved));
  }

  /**
   * The leaves written for each random change, when one is written as its oldest record leaves a
   * journal of so many records a leaf. That record has waited for a whole journal of others, which
   * also holds a mark for each leaf that was written.
   */
  public static double journalledLeaves(double recordsPerLeaf) {
    // With x changes to a written leaf: x = 1 + r x / (x + 1).
    return 2 / (recordsPerLeaf + Math.sqrt(recordsPerLeaf * recordsPerLeaf + 4));
  }
}
