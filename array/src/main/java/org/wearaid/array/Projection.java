package org.wearaid.array;

import org.wearaid.array.format.Geometry;
import org.wearaid.array.format.Layout;
import org.wearaid.array.format.Page;
import org.wearaid.array.log.Checkpointer;
import org.wearaid.array.log.Room;
import org.wearaid.array.map.PageMap;
import org.wearaid.array.map.SegmentTable;
import org.wearaid.model.amplification.LogCost;
import org.wearaid.model.level.Redundancy;
import org.wearaid.model.loss.Vertical;

/**
 * What an array of equal members would offer and write, worked out from the engine's own geometry
 * and rules. Does no I/O. Immutable.
 */
public final class Projection {
  private final Geometry geometry;
  private final Layout layout;
  private final long volumePages;
  private final Room room;

  /**
   * The bytes given to the members for each that a client writes, as three factors.
   *
   * @param cleaning for the pages that the cleaner moves
   * @param metadata for checkpoints, records and summaries
   * @param redundancy for parity or copies
   */
  public record Amplification(double cleaning, double metadata, double redundancy) {
    public double total() {
      return cleaning * metadata * redundancy;
    }
  }

  /**
   * Throws {@link IllegalArgumentException}, with the remedy, where {@code create} would refuse.
   */
  public Projection(CreateOptions options, int memberCount, long memberBytes) {
    if (memberBytes < Geometry.SMALLEST_MEMBER_BYTES
        || memberBytes > Geometry.LARGEST_MEMBER_BYTES) {
      throw new IllegalArgumentException("give members from 64M to 1P");
    }
    Blueprint blueprint = Blueprint.of(options, memberCount);
    geometry = Geometry.forMember(memberBytes);
    layout = blueprint.layout();
    volumePages = blueprint.checkedVolumePages(geometry);
    room = Room.of(geometry, layout, volumePages);
  }

  public long volumeBytes() {
    return volumePages * Page.BYTES;
  }

  /** The vertical stripes of its columns, with so many parities each. */
  public Vertical vertical(int parities) {
    return new Vertical(parities, geometry.columnPages(), geometry.vertical().stripeCount());
  }

  /**
   * In steady state, when single pages are written at random to a share of the volume, and no flush
   * cuts a commit short.
   */
  public Amplification amplification(double fill) {
    long livePages = Math.max(1, (long) (fill * volumePages));
    double cleaning = LogCost.cleaning(livePages / room.circulatingPages());

    int columns = layout.code().columns();
    double redundancy = Redundancy.valueOf(layout.code().level().name()).expansion(columns);
    double segmentCells = (double) geometry.vertical().reserveRow() * columns;
    double framing = segmentCells / redundancy / room.segmentPages();

    double checkpoints =
        Checkpointer.overhead(room, PageMap.leafCount(livePages), SegmentTable.leafCount(geometry));
    return new Amplification(cleaning, framing * (1 + checkpoints), redundancy);
  }
}
