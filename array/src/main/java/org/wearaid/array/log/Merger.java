package org.wearaid.array.log;

import java.lang.foreign.MemorySegment;
import java.util.Iterator;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.map.Leaf;
import org.wearaid.array.map.LeafSet;
import org.wearaid.array.map.Leaves;
import org.wearaid.array.map.PageMap;
import org.wearaid.array.map.TreePage;
import org.wearaid.array.paging.Lookahead;

/**
 * The first part of a checkpoint: writes the leaves that a {@link MergePlan} chooses, and puts the
 * changes of the others into the journal. Owned by the loop's lock.
 *
 * <p>A leaf is written as it is at its turn. Writers go on meanwhile, since what they change after
 * that is in the journal by the time of the snapshot.
 */
final class Merger {
  private static final int LEAVES_PER_STEP = 64;
  private static final int LEAVES_READ_AHEAD = 256;

  private final PageMap map;
  private final Leaves leaves;
  private final TreeWriter out;
  private final MergePlan plan;
  private final Lookahead lookahead;
  private final long changesAtStart;
  private long nextLeaf;
  private long writtenCount;
  private @Nullable Iterator<Leaf> unsaved;

  Merger(Log log, TreeWriter out, MergePlan plan) {

    this.map = log.map();
    this.leaves = map.leaves();
    this.out = out;
    this.plan = plan;
    this.lookahead = new Lookahead(log.stripes(), map, LEAVES_READ_AHEAD);
    this.changesAtStart = map.changeCount();
  }

  /**
   * The journal's spare room is given out as the work goes on, so that no writer waits for long.
   */
  boolean admitsChanges() {
    double done = unsaved != null ? 1 : (double) writtenCount / Math.max(1, plan.due().size());
    return map.changeCount() - changesAtStart < plan.spareRecords() * (1 + 3 * done) / 4;
  }

  boolean isFinished() {
    return unsaved != null && !unsaved.hasNext();
  }

  int step() {
    if (!plan.isComplete()) {
      plan.step();
      return 1;
    }
    if (unsaved == null) {
      return writeLeaves();
    }
    for (int i = 0; i < LEAVES_PER_STEP && unsaved.hasNext(); i++) {
      leaves.journalize(unsaved.next());
    }
    return 1;
  }

  private int writeLeaves() {
    for (int work = 0; work < LEAVES_PER_STEP; work++) {
      long leaf = plan.due().next(nextLeaf);
      if (leaf == LeafSet.END) {
        plan.release();
        lookahead.release();
        leaves.journal().trim();
        unsaved = leaves.unsaved().iterator();
        return 1;
      }
      long address = PageMap.firstAddressOf(leaf);
      if (!map.isAtHand(address)) {
        lookahead.insist(address, plan.due().from(leaf).map(PageMap::firstAddressOf));
        return work;
      }
      Consumer<MemorySegment> content = page -> leaves.merge(leaf, plan.nextTail(), page);
      if (!out.append(new TreePage(leaves.tree(), 0, leaf, content))) {
        return work;
      }
      nextLeaf = leaf + 1;
      writtenCount++;
    }
    return LEAVES_PER_STEP;
  }
}
