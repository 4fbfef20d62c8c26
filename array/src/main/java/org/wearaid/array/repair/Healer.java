package org.wearaid.array.repair;

import java.util.BitSet;
import java.util.function.ObjLongConsumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.agent.Agent;
import org.wearaid.array.format.CommitOutline;
import org.wearaid.array.format.Page;
import org.wearaid.array.map.LostPages;
import org.wearaid.array.map.Segment;
import org.wearaid.array.stripe.Suspects;

/**
 * Mends the commits in which reads met damage, and keeps the labels' list of lost pages up to date.
 * Owned by the loop's lock.
 */
public final class Healer implements Agent {
  private static final long REPORT_NANOS = 1_000_000_000L;

  private final Workshop shop;
  private final Suspects suspects;
  private final LostPages lost;
  private final ObjLongConsumer<Segment> onHealed;
  private final Tally tally = new Tally();
  private @Nullable Visit visit;
  private long toldPages;
  private long flushedPages;
  private long savedChanges;
  private long reportedLost;
  private long reportedNanos;
  private boolean stopping;

  public Healer(Workshop shop, Suspects suspects, ObjLongConsumer<Segment> onHealed) {
    this.onHealed = onHealed;
    this.shop = shop;
    this.suspects = suspects;
    this.lost = shop.log().map().lost();
    this.reportedNanos = shop.clock().nanoTime() - REPORT_NANOS;
  }

  void stop() {
    stopping = true;
  }

  boolean isIdle() {
    return visit == null;
  }

  @Override
  public int step() {
    report();
    Visit current = visit;
    if (current != null) {
      if (stopping || shop.roster().failure() != null) {
        current.cancel();
      }
      int work = current.step(Throttle.MOST_IN_FLIGHT);
      if (current.hasEnded()) {
        visit = null;
        onHealed.accept(current.segment(), tally.repairedPages() - toldPages);
        toldPages = tally.repairedPages();
      }
      return work;
    }
    Suspects.Rows next = stopping || shop.log().problem() != null ? null : suspects.poll();
    if (next == null) {
      return 0;
    }
    Segment segment = shop.log().table().get(next.segment());
    if (segment != null && !segment.isCondemned()) {
      visit = new Visit(shop, segment, holdsAny(segment, next.rows()), Mending.Purpose.HEAL, tally);
    }
    return 1;
  }

  private static Predicate<CommitOutline> holdsAny(Segment segment, BitSet rows) {
    return commit -> !rows.get(commit.row(), commit.endRow(segment.layout())).isEmpty();
  }

  /** At most once a second, since each costs the members a flush or a label. */
  private void report() {
    boolean repaired = flushedPages != tally.repairedPages();
    if ((!repaired && savedChanges == lost.changeCount())
        || stopping
        || shop.clock().nanoTime() - reportedNanos < REPORT_NANOS) {
      return;
    }
    reportedNanos = shop.clock().nanoTime();
    if (repaired) {
      flushedPages = tally.repairedPages();
      var _ = shop.remedies().flush();
    }
    if (savedChanges != lost.changeCount()) {
      savedChanges = lost.changeCount();
      var _ = shop.remedies().probe();
    }
    if (lost.count() > reportedLost) {
      long offsetBytes = lost.ranges(1).getFirst().firstAddress() * Page.BYTES;
      shop.events()
          .trouble(
              "%d pages are beyond repair, the first at volume offset %d"
                  .formatted(lost.count(), offsetBytes));
    } else if (lost.count() == 0 && reportedLost > 0) {
      shop.events().news("every page can be read again");
    }
    reportedLost = lost.count();
  }
}
