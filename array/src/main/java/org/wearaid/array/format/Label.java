package org.wearaid.array.format;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * What a member says of itself and of its array. All members get the same one, but for the slot.
 *
 * @param generation rises with each writing
 * @param settledGeneration the latest one known to have reached every active member
 */
public record Label(
    ArraySpec spec,
    int slot,
    long generation,
    long settledGeneration,
    long updatedMillis,
    LogState log,
    List<Seat> roster,
    Extensions extensions) {

  public static final int FORMAT_VERSION = Envelope.FORMAT_VERSION;

  /** A tagged field. Nothing moves the position of its value. */
  public record Extension(int tag, ByteBuffer value) {}

  public Seat ownSeat() {
    return roster.get(slot);
  }

  public Label forSlot(int other) {
    return new Label(
        spec, other, generation, settledGeneration, updatedMillis, log, roster, extensions);
  }

  public Label with(Extensions other) {
    return new Label(spec, slot, generation, settledGeneration, updatedMillis, log, roster, other);
  }

  /** This label for a drive that is not in service, which it shows in the seat that it is for. */
  public Label forStandby(int forSlot, Seat own, Standby standby) {
    List<Seat> seats = new ArrayList<>(roster);
    seats.set(forSlot, own);
    return new Label(
        spec,
        forSlot,
        generation,
        settledGeneration,
        updatedMillis,
        log,
        List.copyOf(seats),
        extensions.withStandby(standby));
  }

  /** The array whose cache this drive is part of; null if it is no cache's. */
  public @Nullable UUID cacheOf() {
    CacheLink link = extensions.link();
    return link != null && link.isCache() ? link.partner() : null;
  }

  public boolean isSpare() {
    Standby standby = extensions.standby();
    return standby != null && standby.isSpare();
  }
}
