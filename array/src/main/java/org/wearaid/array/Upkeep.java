package org.wearaid.array;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What an open array is doing to keep itself whole, at one moment.
 *
 * @param scrub the one under way, or null
 * @param lastScrub the last that ran to its end, or null
 * @param nextScrub when one starts by itself; null if none is scheduled
 * @param slowSlots the active members that keep the array waiting, and are read around
 * @param lost the first stretches of the volume that give errors until they are overwritten
 * @param events the latest since the array was opened, oldest first
 */
public record Upkeep(
    Settings settings,
    List<Rebuild> rebuilds,
    @Nullable Scrub scrub,
    @Nullable ScrubResult lastScrub,
    @Nullable Instant nextScrub,
    List<Integer> slowSlots,
    List<Extent> lost,
    List<Event> events) {

  /**
   * How far a pass over the live data has come.
   *
   * @param timeLeft null until there is a rate to go by
   */
  public record Progress(long doneBytes, long totalBytes, @Nullable Duration timeLeft) {}

  /**
   * A drive on its way into a slot.
   *
   * @param returning whether it held the slot before, and gets only what it missed
   * @param pause why it is not going on at the moment, or null
   */
  public record Rebuild(
      int slot, String path, boolean returning, Progress progress, @Nullable String pause) {}

  /**
   * A scrub under way.
   *
   * @param pause why it is not going on at the moment, or null
   */
  public record Scrub(Progress progress, long repairedPages, @Nullable String pause) {}

  /**
   * What a scrub found. All of it was repaired if the last two counts are 0.
   *
   * @param unrepairedPages wrong pages of members that could not be rewritten; no data was lost
   * @param lostPages pages of the volume that gave errors when it ended
   */
  public record ScrubResult(
      Instant ended, long repairedPages, long unrepairedPages, long lostPages) {}

  /** A stretch of the volume. */
  public record Extent(long offsetBytes, long lengthBytes) {}

  /** Something that the log was told too. */
  public record Event(Instant time, boolean isTrouble, String text) {}
}
