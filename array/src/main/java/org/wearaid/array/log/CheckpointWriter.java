package org.wearaid.array.log;

import java.util.ArrayDeque;
import java.util.Objects;
import java.util.Queue;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.format.Checkpoint;
import org.wearaid.array.format.Position;
import org.wearaid.array.map.Leaves;
import org.wearaid.array.map.PageTree;
import org.wearaid.array.map.Segment;
import org.wearaid.array.map.TreePage;

/**
 * Appends one checkpoint to the metadata stream. First the {@link Merger} writes leaves of the map.
 * Then a snapshot takes the journal and the segment table as they are after one sequence. Last come
 * the higher pages of the trees, children before parents. Owned by the loop's lock.
 */
final class CheckpointWriter {
  private static final int PAGES_PER_STEP = 64;

  private record Snapshot(long sequence, Position user, Position cleaner) {}

  private final Log log;
  private final TreeWriter out;
  private final Merger merger;
  private final int topHeight;
  private final Queue<TreePage> level = new ArrayDeque<>();
  private @Nullable Snapshot snapshot;
  private int height;
  private boolean finished;

  /** See {@link MergePlan} for the arguments. */
  CheckpointWriter(Log log, MergePlan.Scope scope, Set<Segment> toLeave) {
    this.log = log;
    this.out = new TreeWriter(log);
    log.user().closeIfUsed();
    this.merger = new Merger(log, out, new MergePlan(log, scope, toLeave));
    this.topHeight = log.map().trees().stream().mapToInt(PageTree::height).max().orElseThrow();
  }

  boolean hasSnapshot() {
    return snapshot != null;
  }

  /** Before the snapshot: whether it has room for another change of the map. */
  boolean admitsChanges() {
    return merger.admitsChanges();
  }

  boolean isFinished() {
    return finished;
  }

  /** Returns how much it did. */
  int step() {
    if (!merger.isFinished()) {
      return merger.step();
    }
    if (snapshot == null) {
      takeSnapshot();
      return 1;
    }
    int work = 0;
    for (; work < PAGES_PER_STEP && height <= topHeight; work++) {
      if (level.isEmpty()) {
        out.closeCommit();
        height++;
        log.map().trees().forEach(tree -> level.addAll(tree.takeChanged(height)));
      } else if (out.append(level.element())) {
        level.remove();
      } else {
        break;
      }
    }
    finished = height > topHeight && out.releaseWritten();
    return finished ? 1 : work;
  }

  private void takeSnapshot() {
    log.user().closeIfUsed();
    Leaves leaves = log.map().leaves();
    leaves.unsaved().forEach(leaves::journalize);
    level.addAll(leaves.storedJournal().save());
    level.addAll(log.table().save());
    snapshot =
        new Snapshot(
            log.sequencer().lastSequence(), log.user().position(), log.cleaner().position());
  }

  /** Once finished: what the labels are to hold. */
  Checkpoint result(long id) {
    Snapshot taken = Objects.requireNonNull(snapshot);
    Leaves leaves = log.map().leaves();
    return new Checkpoint(
        id,
        taken.sequence(),
        leaves.tree().root(),
        log.table().tree().root(),
        taken.user(),
        taken.cleaner(),
        log.metadata().position(),
        leaves.storedJournal().result());
  }
}
