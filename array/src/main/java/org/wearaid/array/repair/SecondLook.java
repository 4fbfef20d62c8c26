package org.wearaid.array.repair;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.wearaid.array.agent.Agent;
import org.wearaid.array.format.Extensions;
import org.wearaid.array.format.Geometry;
import org.wearaid.array.format.Range;
import org.wearaid.array.map.PageMap;
import org.wearaid.array.member.Roster;
import org.wearaid.array.paging.Lookahead;
import org.wearaid.array.stripe.LossEvidence;
import org.wearaid.array.stripe.Suspects;
import org.wearaid.block.Clock;

/**
 * Hands pages that were lost to the healer, as their leaves come in: when asked, and ever more
 * rarely after the last was found if reads have failed, since that may pass. Owned by the loop's
 * lock.
 */
final class SecondLook implements Agent {
  private static final int LEAVES_PER_STEP = 128;
  private static final long SHORTEST_PAUSE_NANOS = 2_000_000_000L;
  private static final long LONGEST_PAUSE_NANOS = 3_600_000_000_000L;

  private final PageMap map;
  private final Geometry geometry;
  private final Suspects suspects;
  private final Lookahead lookahead;
  private final Deque<Range> ahead = new ArrayDeque<>();
  private final Roster roster;
  private final Clock clock;
  private long lostCount;
  private long lossNanos;
  private long lookedNanos;

  SecondLook(Workshop shop, Suspects suspects) {
    this.map = shop.log().map();
    this.geometry = shop.geometry();
    this.suspects = suspects;
    this.clock = shop.clock();
    this.roster = shop.roster();
    this.lookahead = new Lookahead(shop.log().stripes(), map, LEAVES_PER_STEP);
  }

  void add(List<Range> ranges) {
    ahead.addAll(ranges);
    var _ = step();
  }

  boolean isIdle() {
    return ahead.isEmpty();
  }

  @Override
  public int step() {
    if (map.lost().count() > 0 || lostCount > 0) {
      lookAgainIfDue();
    }
    int work = 0;
    for (; work < LEAVES_PER_STEP && !ahead.isEmpty() && !lookahead.isReading(); work++) {
      Range range = ahead.remove();
      long end = Math.min(map.pageCount(), range.firstAddress() + range.pageCount());
      long reached = range.firstAddress() < end ? advance(range.firstAddress(), end) : end;
      if (reached < end) {
        ahead.push(new Range(reached, end - reached, range.entry()));
      }
    }
    if (ahead.isEmpty()) {
      lookahead.release();
    }
    return work;
  }

  private void lookAgainIfDue() {
    long now = clock.nanoTime();
    if (map.lost().count() != lostCount) {
      lookedNanos = lostCount == 0 ? now : lookedNanos;
      lostCount = map.lost().count();
      lossNanos = now;
    }
    long pauseNanos = Math.clamp((now - lossNanos) / 4, SHORTEST_PAUSE_NANOS, LONGEST_PAUSE_NANOS);
    if (now - lookedNanos >= pauseNanos && ahead.isEmpty() && roster.hadFailedRead()) {
      lookedNanos = now;
      ahead.addAll(map.lost().ranges(Extensions.MOST_LOST_RANGES));
    }
  }

  /** Returns how far it got. */
  private long advance(long first, long end) {
    long leafEnd = Math.min(end, map.endOfLeaf(first));
    if (map.isAtHand(first)) {
      map.forEachMapped(first, leafEnd, address -> suspect(map.entry(address)));
      return leafEnd;
    }
    LossEvidence failed = lookahead.evidence(first);
    if (failed != null && !failed.isDue()) {
      return leafEnd;
    }
    lookahead.fetch(first, map.usedLeaves(first, end));
    return first;
  }

  private void suspect(long entry) {
    suspects.add(geometry.segmentOf(entry), geometry.rowOf(entry), 1);
  }
}
