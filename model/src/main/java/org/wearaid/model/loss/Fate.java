package org.wearaid.model.loss;

/**
 * What befalls one drive in {@link FieldModel#HOURS}.
 *
 * @param badChip whether a chip fails, which ends the drive
 */
public record Fate(boolean badChip, int badBlocks) {
  /** Whether its bad blocks are what ends the chip, so that they all come before that. */
  public boolean isRuined() {
    return badChip && badBlocks >= BlockCounts.RUIN_BLOCKS;
  }
}
