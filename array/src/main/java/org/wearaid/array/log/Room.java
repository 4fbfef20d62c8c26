package org.wearaid.array.log;

import org.wearaid.array.format.CommitLimits;
import org.wearaid.array.format.Geometry;
import org.wearaid.array.format.Layout;
import org.wearaid.array.format.StreamKind;
import org.wearaid.array.map.SegmentTable;

/**
 * Shares out the free segments so that a full volume never gets stuck: checkpoints and the cleaner
 * keep room that users cannot take, and some sealed segment is always worth cleaning.
 *
 * @param segmentPages the pages that a segment holds
 * @param wastePages the most that cleaning one segment wastes, by ending a commit early
 * @param keepsCopies whether records have room for echoes, and checkpoints have parity
 */
public record Room(
    int segmentCount,
    int segmentPages,
    int wastePages,
    CheckpointRoom checkpoints,
    boolean keepsCopies) {
  /** One for a victim's pages, and one for what crashes in the midst of cleaning may waste. */
  private static final int CLEANER_SEGMENTS = 2;

  /** Those that the two data streams have open, and one to spare. */
  private static final int WORKING_SEGMENTS = 3;

  /** With second copies, unless the array was created without them and with no reserve to spare. */
  public static Room of(Geometry geometry, Layout layout, long volumePages) {
    Room room = withCopies(geometry, layout, volumePages);
    return volumePages <= room.mostVolumePages()
        ? room
        : withoutCopies(geometry, layout, volumePages);
  }

  public static Room withCopies(Geometry geometry, Layout layout, long volumePages) {
    Room bare = withoutCopies(geometry, layout, volumePages);
    return new Room(
        bare.segmentCount,
        geometry.segmentPages(layout, CommitLimits.WITH_ECHOES),
        bare.wastePages,
        bare.checkpoints.withParity(geometry, layout, volumePages, bare.wastePages),
        true);
  }

  public static Room withoutCopies(Geometry geometry, Layout layout, long volumePages) {
    int wastePages = 2 * layout.code().dataColumns() + 2;
    CheckpointRoom checkpoints = CheckpointRoom.of(geometry, layout, volumePages, wastePages);
    return new Room(
        geometry.segmentCount(), geometry.segmentPages(layout), wastePages, checkpoints, false);
  }

  CommitLimits limitsOf(StreamKind stream) {
    if (!keepsCopies) {
      return CommitLimits.LONGEST;
    }
    return stream == StreamKind.METADATA ? CommitLimits.WITH_PARITY : CommitLimits.WITH_ECHOES;
  }

  /** The largest volume for which cleaning always gains space. */
  public long mostVolumePages() {
    long sealed =
        (long) segmentCount - checkpoints.segments() - CLEANER_SEGMENTS - WORKING_SEGMENTS;
    return sealed * (segmentPages - wastePages - 1);
  }

  /** The free segments that users may take; below 0 while the cleaner uses its own. */
  public int spare(SegmentTable table) {
    int keptForMetadata = Math.max(0, checkpoints.segments() - table.metadataCount());
    return table.freeCount() - keptForMetadata - CLEANER_SEGMENTS;
  }

  /**
   * Whether the cleaner has room for the live pages of two victims, with so many segments spare.
   */
  public boolean fitsBoth(int spare, int livePages, int otherLivePages) {
    return (long) (spare + CLEANER_SEGMENTS) * segmentPages
        >= (long) livePages + otherLivePages + 2L * wastePages;
  }

  public boolean mayTakeSegment(StreamKind stream, SegmentTable table) {
    return switch (stream) {
      case USER -> spare(table) > 0;
      case CLEANER -> spare(table) > -CLEANER_SEGMENTS;
      case METADATA -> table.freeCount() > 0;
    };
  }

  /** The pages that hold data, live or dead, while the cleaner keeps its headroom. */
  public double circulatingPages() {
    // The two open segments are half full on average.
    double segments = segmentCount - checkpoints.segments() - CLEANER_SEGMENTS - headroom() - 1;
    return segments * segmentPages;
  }

  /** About how many pages a checkpoint takes for so many of the map. */
  public long checkpointPages(long mapPages) {
    return mapPages + 2L * wastePages;
  }

  /** The pages won by cleaning a segment. */
  public int gain(int livePages) {
    return segmentPages - wastePages - livePages;
  }

  /** How many spare segments the cleaner keeps ready. */
  public int headroom() {
    return Math.clamp(segmentCount / 64, 2, 16);
  }
}
