package org.wearaid.emu;

/** Damage that can be done to a drive on purpose. */
public sealed interface Fault {
  /** The flash page that now holds this host offset loses its bytes. */
  record BadPage(long offsetBytes) implements Fault {}

  /** The block that now holds this host offset fails, and is replaced before its next use. */
  record BadBlock(long offsetBytes) implements Fault {}

  /** Every block of a chip fails. Replacing them soon takes the last spare. */
  record BadChip(int chip) implements Fault {}

  /** A {@link BadChip} for the chip that now holds this host offset. */
  record BadChipAt(long offsetBytes) implements Fault {}
}
