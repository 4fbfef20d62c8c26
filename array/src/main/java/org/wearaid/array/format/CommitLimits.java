package org.wearaid.array.format;

/**
 * How much a stream puts into one commit.
 *
 * @param listBytes the room in its record for its own pages and ranges
 * @param parityRows the rows that it leaves after it for its {@link CommitParity}
 */
public record CommitLimits(int listBytes, int parityRows) {
  /** With no room for a second copy of anything. */
  public static final CommitLimits LONGEST = new CommitLimits(CommitRecord.LIST_BYTES, 0);

  public static final CommitLimits WITH_ECHOES = new CommitLimits(Echoes.OWN_LIST_BYTES, 0);

  public static final CommitLimits WITH_PARITY =
      new CommitLimits(CommitRecord.LIST_BYTES, CommitParity.ROWS);
}
