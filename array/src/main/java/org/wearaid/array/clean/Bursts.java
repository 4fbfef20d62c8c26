package org.wearaid.array.clean;

import org.wearaid.array.log.Room;

/**
 * Has the cleaner work in bursts, between which it rests, so that the spare segments swing around
 * the headroom. Owned by the loop's lock.
 *
 * <p>A drive fills its erase blocks in the order in which writes arrive. Moved pages outlive fresh
 * ones, so where the two share a block the drive must move the former once more. The longer each
 * stream has the drive to itself, the fewer blocks are shared.
 */
final class Bursts {
  /** On a tight reserve the last spare segments cost more moves than a long burst saves. */
  private static final double LEAST_EXTRA_GAIN = 1.0 / 8;

  private final Room room;
  private boolean running;

  Bursts(Room room) {
    this.room = room;
  }

  /** Whether so few segments are spare that a burst must start. */
  boolean isShort(int spare) {
    return spare < leastSpare();
  }

  /** Whether to look for a victim now. */
  boolean wantVictim(int spare) {
    running = isShort(spare) || (running && spare < 2 * room.headroom() - leastSpare());
    return running;
  }

  /** Ends a burst that has restored the headroom if its next victim would win only this little. */
  boolean endAt(int spare, int gainPages) {
    running &= spare < room.headroom() || gainPages >= LEAST_EXTRA_GAIN * room.segmentPages();
    return !running;
  }

  private int leastSpare() {
    return Math.max(2, room.headroom() / 2);
  }
}
