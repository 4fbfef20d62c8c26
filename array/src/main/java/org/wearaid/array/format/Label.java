package org.wearaid.array.format;

import java.util.List;

/**
 * What a member says of itself and of its array. All members get the same one, but for the slot.
 *
 * @param generation rises with each writing
 * @param settledGeneration the latest one known to have reached every active member
 * @param extensions fields that this version does not know, and carries along
 */
public record Label(
    ArraySpec spec,
    int slot,
    long generation,
    long settledGeneration,
    long updatedMillis,
    LogState log,
    List<Seat> roster,
    List<Extension> extensions) {

  public static final int FORMAT_VERSION = Envelope.FORMAT_VERSION;

  /** A tagged field. */
  public record Extension(int tag, List<Byte> value) {}

  public Seat ownSeat() {
    return roster.get(slot);
  }

  public Label forSlot(int other) {
    return new Label(
        spec, other, generation, settledGeneration, updatedMillis, log, roster, extensions);
  }
}
