package org.wearaid.array.log;

import org.wearaid.array.format.CommitLimits;
import org.wearaid.array.format.CommitParity;
import org.wearaid.array.format.Geometry;
import org.wearaid.array.format.JournalRecord;
import org.wearaid.array.format.Layout;
import org.wearaid.array.format.MapEntry;
import org.wearaid.array.map.PageMap;
import org.wearaid.array.map.PageTree;
import org.wearaid.array.map.SegmentTable;

/**
 * How checkpoints divide the segments that are theirs. At the worst these hold what earlier ones
 * left, and two in a row that each write every page.
 *
 * @param segments the most that they use at once
 * @param keptSegments how many sealed ones a checkpoint may leave as they are
 * @param journalRecords how many records of the journal one may be planned to hold; 0 only on
 *     members far smaller than {@code create} accepts
 */
public record CheckpointRoom(int segments, int keptSegments, long journalRecords) {
  /** So many take 512 MiB, which an opening reads in a few seconds. */
  private static final long MOST_RECORDS = 1 << 25;

  /** Lets writers go on during the checkpoints of a small map. */
  private static final int EXTRA_RECORDS = 1 << 13;

  /** Arrays are filled up to this, so the count of segments must never rise for an existing one. */
  static CheckpointRoom of(Geometry geometry, Layout layout, long volumePages, int wastePages) {
    int segmentPages = geometry.segmentPages(layout);
    long mapLeaves = PageMap.leafCount(volumePages);
    long tableLeaves = SegmentTable.leafCount(geometry);
    int height = PageTree.heightFor(Math.max(mapLeaves, tableLeaves));
    long treePages = mostPages(geometry, layout, volumePages, 0);
    long waste = (1L + height) * wastePages;
    long oneCheckpoint = Math.ceilDiv(treePages + waste, segmentPages) + 1;
    int segments = Math.toIntExact(2 * treePages / segmentPages + 1 + 2 * oneCheckpoint);

    long records = Math.min(MOST_RECORDS, MergePlan.CHANGES_PER_LEAF * mapLeaves + EXTRA_RECORDS);
    for (; ; records = records * 7 / 8) {
      long pages = mostPages(geometry, layout, volumePages, records);
      // One more for the open segment in which they start, and one to spare.
      long kept = segments - Math.ceilDiv(2 * (pages + waste), segmentPages) - 2;
      // The segments beyond those that are kept are then under two thirds full.
      if (records == 0 || kept >= 3 * pages / 2 / segmentPages) {
        return new CheckpointRoom(segments, (int) kept, records);
      }
    }
  }

  /**
   * The same segments when each commit has its parity. They are more only on members far smaller
   * than {@code create} accepts.
   */
  CheckpointRoom withParity(Geometry geometry, Layout layout, long volumePages, int wastePages) {
    int parityCells = CommitParity.ROWS * layout.code().dataColumns();
    long mapLeaves = PageMap.leafCount(volumePages);
    long tableLeaves = SegmentTable.leafCount(geometry);
    int height = PageTree.heightFor(Math.max(mapLeaves, tableLeaves));
    // A commit that ends early costs a parity of its own, and may leave too few rows for another.
    long waste = (1L + height) * (wastePages + 2L * parityCells);
    long pages = mostPages(geometry, layout, volumePages, journalRecords) + waste;
    long written =
        Math.ceilDiv(2 * pages, geometry.segmentPages(layout, CommitLimits.WITH_PARITY)) + 2;
    int total = Math.toIntExact(Math.max(segments, written));
    return new CheckpointRoom(total, (int) (total - written), journalRecords);
  }

  /** Of a checkpoint that writes every page. */
  private static long mostPages(Geometry geometry, Layout layout, long volumePages, long records) {
    long mapLeaves = PageMap.leafCount(volumePages);
    // Changes that were admitted may still come from a range and from both open commits.
    int lateRecords = MapEntry.PER_PAGE + 2 * geometry.commitPages(layout, 0);
    return PageTree.mostPages(mapLeaves)
        + PageTree.mostPages(SegmentTable.leafCount(geometry))
        + (records == 0 ? 0 : journalPages(records + lateRecords, mapLeaves));
  }

  /** With a mark for each leaf that is merged. Both ends may lie across pages, on every level. */
  private static long journalPages(long records, long mapLeaves) {
    long leaves = Math.ceilDiv(records + Math.min(records, mapLeaves), JournalRecord.PER_PAGE) + 1;
    return PageTree.mostPages(leaves) + 2L * (PageTree.heightFor(mapLeaves) - 1);
  }
}
