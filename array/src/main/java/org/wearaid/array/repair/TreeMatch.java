package org.wearaid.array.repair;

import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.wearaid.array.format.CommitOutline;
import org.wearaid.array.format.CommitShape;
import org.wearaid.array.format.Geometry;
import org.wearaid.array.map.Branch;
import org.wearaid.array.map.PageTree;
import org.wearaid.array.map.Segment;

/**
 * Metadata segments have no life by which to tell an earlier one's records, so a list of their
 * commits counts only if it has the very pages that the trees have there. This finds out, a few
 * branches at a time. Owned by the loop's lock.
 */
final class TreeMatch {
  private static final int BRANCHES_PER_STEP = 64;

  private final Geometry geometry;
  private final Segment segment;
  private final Map<Long, Integer> checksums = new HashMap<>();
  private final Iterator<Branch> branches;

  /** Pages from here on were written after the list was made. */
  private final int endRow;

  private boolean anyMatches;
  private boolean anyDiffers;

  TreeMatch(
      Geometry geometry,
      List<PageTree> trees,
      Segment segment,
      List<CommitOutline> commits,
      boolean sealed) {
    this.geometry = geometry;
    this.segment = segment;
    this.branches = trees.stream().flatMap(tree -> tree.branches().stream()).toList().iterator();
    this.endRow =
        sealed
            ? Integer.MAX_VALUE
            : commits.isEmpty() ? 0 : commits.getLast().endRow(segment.layout());
    this.anyMatches = !sealed;
    for (CommitOutline commit : commits) {
      CommitShape shape = commit.shape(segment.layout());
      for (int page = 0; page < shape.pageCount(); page++) {
        long entry =
            geometry.entryOf(segment.layout(), segment.number(), commit.row(), shape, page);
        checksums.put(entry, commit.pages().checksum(page));
      }
    }
  }

  /** Returns whether there is more to do. */
  boolean step() {
    for (int i = 0; i < BRANCHES_PER_STEP && branches.hasNext(); i++) {
      branches.next().forEachChild((_, _, entry, checksum) -> compare(entry, checksum));
    }
    return branches.hasNext();
  }

  private void compare(long entry, int checksum) {
    if (geometry.segmentOf(entry) == segment.number() && geometry.rowOf(entry) < endRow) {
      boolean same = Objects.equals(checksums.get(entry), checksum);
      anyMatches |= same;
      anyDiffers |= !same;
    }
  }

  boolean holds() {
    return anyMatches && !anyDiffers;
  }
}
