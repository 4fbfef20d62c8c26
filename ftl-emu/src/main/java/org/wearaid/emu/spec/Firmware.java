package org.wearaid.emu.spec;

import org.wearaid.model.amplification.CleaningPolicy;

/**
 * The drive's policies.
 *
 * @param wearGap how many cycles a superblock may lag before its data is moved; 0 for no limit
 * @param teccThreshold the share of the ECC's strength at which a read rewrites its page
 * @param readAfterWrite whether a host write that lands with errors is repeated
 * @param readReclaim whether a block is refreshed before read disturb endangers it
 * @param parities pages reserved in each block: 1 or 2 with incremental redundancy, otherwise 0
 */
public record Firmware(
    CleaningPolicy cleaning,
    int wearGap,
    double teccThreshold,
    boolean readAfterWrite,
    boolean readReclaim,
    Retention retention,
    int parities,
    Separation separation) {
  public Firmware {
    if (wearGap < 0) {
      throw new IllegalArgumentException("the wear gap cannot be negative");
    }
    if (!(teccThreshold >= 0 && teccThreshold <= 1)) {
      throw new IllegalArgumentException("the TECC threshold lies between 0% and 100%");
    }
    if (retention == Retention.INCREMENTAL ? parities < 1 || parities > 2 : parities != 0) {
      throw new IllegalArgumentException(
          "incremental retention takes 1 or 2 parities, and the other kinds take none");
    }
  }

  /** Free superblocks that the cleaner keeps for itself. */
  public int reservedSuperblocks() {
    return separation == Separation.OFF && parities == 0 ? 1 : 2;
  }
}
