package org.wearaid.array.log;

import java.util.ArrayDeque;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import org.wearaid.array.map.Branch;
import org.wearaid.array.map.Journal;
import org.wearaid.array.map.Leaf;
import org.wearaid.array.map.LeafSet;
import org.wearaid.array.map.Leaves;
import org.wearaid.array.map.PageMap;
import org.wearaid.array.map.PageTree;
import org.wearaid.array.map.Pins;
import org.wearaid.array.map.Segment;

/**
 * Chooses the leaves of the map that a checkpoint writes: those with many changes, those that have
 * the journal's oldest records, and those in metadata segments that are to be emptied. The changes
 * of all others go to the journal. Owned by the loop's lock.
 */
final class MergePlan {
  /** A leaf is worth a page of its own for so many changes. */
  static final int CHANGES_PER_LEAF = 32;

  /** Or once its records would make it slow to bring in. */
  private static final int MOST_RECORDS_PER_LEAF = 128;

  private static final int RECORDS_PER_STEP = 1 << 14;
  private static final int BRANCHES_PER_STEP = 64;

  /** Which leaves are written, though the journal would have room for their changes. */
  enum Scope {
    BUSY_LEAVES,

    /**
     * The log has grown enough to pay for every leaf that has changed since the last checkpoint.
     */
    CHANGED_LEAVES,

    /** Those that the journal has records of too, which empties it. */
    WHOLE_JOURNAL
  }

  private record Unsearched(PageTree tree, Branch branch) {}

  private final Log log;
  private final Leaves leaves;
  private final LeafSet due;
  private final Pins pins;
  private final long nextTail;
  private final long spareRecords;
  private final BitSet victims = new BitSet();
  private final Queue<Unsearched> unsearched = new ArrayDeque<>();
  private long record;

  /**
   * The user stream must have no open commit.
   *
   * @param scope how much it writes beyond what it must
   * @param toLeave segments in which no page of the trees is to stay
   */
  MergePlan(Log log, Scope scope, Set<Segment> toLeave) {
    this.log = log;
    this.leaves = log.map().leaves();
    this.due = new LeafSet(PageMap.leafCount(log.map().pageCount()));
    this.pins = new Pins(log.map());
    long capacity = leaves.budget().storedRecords() == 0 ? 0 : leaves.budget().journalRecords();
    long keptRecords = scope == Scope.WHOLE_JOURNAL ? 0 : capacity / 4 * 3;
    keptRecords -= chooseChanged(scope == Scope.BUSY_LEAVES ? keptRecords : 0);
    leaves.givenUp().from(0).forEach(due::add);
    this.record = leaves.journal().tail();
    this.nextTail = Math.max(record, leaves.journal().head() - keptRecords);
    this.spareRecords = capacity / 8;
    chooseVictims(toLeave);
  }

  /** Returns how many records the others will add. */
  private long chooseChanged(long mostRecords) {
    long records = 0;
    for (Leaf leaf : leaves.unsaved()) {
      int changes = leaf.unsavedCount();
      if (changes < CHANGES_PER_LEAF
          && changes + leaf.journalledCount() < MOST_RECORDS_PER_LEAF
          && records + changes <= mostRecords) {
        records += changes;
      } else {
        due.add(leaf.index());
        // Or it could leave memory, and its changes flood the journal.
        pins.add(PageMap.firstAddressOf(leaf.index()));
      }
    }
    return records;
  }

  /** Metadata is cleaned by writing it again, from the emptiest segments. */
  private void chooseVictims(Set<Segment> toLeave) {
    toLeave.stream().filter(Segment::isMetadata).forEach(one -> victims.set(one.number()));
    log.table()
        .inUse()
        .filter(segment -> segment.isMetadata() && segment.isSealed() && segment.livePages() > 0)
        .sorted(Comparator.comparingInt(Segment::livePages).reversed())
        .skip(log.room().checkpoints().keptSegments())
        .forEach(segment -> victims.set(segment.number()));
    for (PageTree tree : victims.isEmpty() ? List.<PageTree>of() : log.map().trees()) {
      tree.branches().forEach(branch -> unsearched.add(new Unsearched(tree, branch)));
    }
  }

  boolean isComplete() {
    return record == nextTail && unsearched.isEmpty();
  }

  void step() {
    Journal journal = leaves.journal();
    for (long end = Math.min(nextTail, record + RECORDS_PER_STEP); record < end; record++) {
      if (journal.isLive(record)) {
        due.add(journal.leafOf(record));
      }
    }
    for (int i = 0; i < BRANCHES_PER_STEP && !unsearched.isEmpty(); i++) {
      Unsearched next = unsearched.remove();
      next.branch()
          .forEachChild(
              (height, index, entry, _) -> {
                if (victims.get(log.stripes().geometry().segmentOf(entry))) {
                  rewrite(next.tree(), height, index);
                }
              });
    }
  }

  private void rewrite(PageTree tree, int height, long index) {
    if (height > 0) {
      tree.rewrite(height, index);
    } else if (tree == leaves.tree()) {
      due.add(index);
    } else if (tree == log.table().tree()) {
      log.table().rewrite(index);
    } else {
      leaves.storedJournal().rewrite(index);
    }
  }

  LeafSet due() {
    return due;
  }

  /** Once the due leaves are written, no record before this one is live. */
  long nextTail() {
    return nextTail;
  }

  /** How many more changes the journal has room for, until the checkpoint has its snapshot. */
  long spareRecords() {
    return spareRecords;
  }

  void release() {
    pins.release();
  }
}
