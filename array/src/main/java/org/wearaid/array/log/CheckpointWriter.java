package org.wearaid.array.log;

import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.wearaid.array.format.Checkpoint;
import org.wearaid.array.format.MapEntry;
import org.wearaid.array.format.Page;
import org.wearaid.array.format.PageList;
import org.wearaid.array.format.Position;
import org.wearaid.array.map.PageTree;
import org.wearaid.array.map.Segment;
import org.wearaid.array.map.SegmentTable;
import org.wearaid.array.map.Snapshot;
import org.wearaid.array.map.TreeNode;

/**
 * Appends one checkpoint to the metadata stream: the changed pages of both trees as they were after
 * one sequence, children before parents. Owned by the loop's lock.
 */
final class CheckpointWriter {
  private static final int PAGES_PER_STEP = 64;

  private final Log log;
  private final SegmentTable table;
  private final long sequence;
  private final Position user;
  private final Position cleaner;
  private final List<Snapshot> snapshots;
  private final int topHeight;
  private final List<TreeNode> inOpenCommit = new ArrayList<>();
  private int height;

  /** Takes the snapshot, which leaves nothing in the metadata segments that are to be left. */
  CheckpointWriter(Log log, Set<Segment> toLeave) {
    this.log = log;
    this.table = log.table();
    log.user().closeIfUsed();
    this.sequence = log.sequencer().lastSequence();
    this.user = log.user().position();
    this.cleaner = log.cleaner().position();
    table.save();
    List<PageTree> trees = List.of(log.map().tree(), table.tree());
    Set<Segment> victims = new HashSet<>(toLeave);
    table.inUse().filter(this::isSparseMetadata).forEach(victims::add);
    if (!victims.isEmpty()) {
      trees.forEach(tree -> evacuate(tree, victims));
    }
    this.snapshots = trees.stream().map(PageTree::snapshot).toList();
    this.topHeight = trees.stream().mapToInt(tree -> tree.root().height()).max().orElseThrow();
  }

  private boolean isSparseMetadata(Segment segment) {
    return segment.isMetadata()
        && segment.isSealed()
        && segment.livePages() > 0
        && 2 * segment.livePages() < log.room().segmentPages();
  }

  /** Metadata is cleaned by writing it again from memory. */
  private void evacuate(PageTree tree, Set<Segment> victims) {
    tree.forEachNode(
        node -> {
          if (MapEntry.isMapped(node.entry()) && victims.contains(table.of(node.entry()))) {
            tree.rewrite(node);
          }
        });
  }

  /**
   * The leaves that were copied because they changed before their turn, and are still to be
   * written.
   */
  int preservedCount() {
    return snapshots.getFirst().preservedCount();
  }

  boolean isFinished() {
    return height > topHeight;
  }

  /** Appends some pages, and returns how much it did. */
  int step() {
    int work = 0;
    while (work < PAGES_PER_STEP && !isFinished()) {
      Snapshot source =
          snapshots.getFirst().hasNext(height) ? snapshots.getFirst() : snapshots.getLast();
      if (!source.hasNext(height)) {
        // A page's place is known only once its commit is closed, and its parent needs it.
        closeCommit();
        height++;
      } else if (!append(source)) {
        break;
      }
      work++;
    }
    return work;
  }

  private boolean append(Snapshot source) {
    OpenCommit commit = log.metadata().withRoomForPage();
    if (commit == null) {
      return false;
    }
    MemorySegment page = commit.page(commit.pageCount());
    TreeNode node = source.next(height, page);
    if (page.mismatch(Page.ZEROES) < 0) {
      move(node, MapEntry.UNMAPPED, 0);
      return true;
    }
    commit.add(PageList.NO_ADDRESS, MapEntry.UNMAPPED, Page.checksum(page));
    inOpenCommit.add(node);
    if (!commit.hasRoomForPage()) {
      closeCommit();
    }
    return true;
  }

  private void closeCommit() {
    if (!inOpenCommit.isEmpty()) {
      int[] checksums = log.metadata().current().checksums;
      long[] entries = log.metadata().close();
      for (int page = 0; page < entries.length; page++) {
        move(inOpenCommit.get(page), entries[page], checksums[page]);
      }
      inOpenCommit.clear();
    }
  }

  private void move(TreeNode node, long entry, int checksum) {
    if (MapEntry.isMapped(entry)) {
      table.addLive(table.of(entry), 1);
    }
    if (MapEntry.isMapped(node.entry())) {
      table.addLive(table.of(node.entry()), -1);
    }
    node.storedAt(entry, checksum);
  }

  /** Once finished: what the labels are to hold. */
  Checkpoint result(long id) {
    return new Checkpoint(
        id,
        sequence,
        log.map().tree().storedRoot(),
        table.tree().storedRoot(),
        user,
        cleaner,
        log.metadata().position());
  }
}
