package org.wearaid.array.repair;

import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.wearaid.array.agent.Agent;
import org.wearaid.array.format.Geometry;
import org.wearaid.array.format.Range;
import org.wearaid.array.map.PageMap;
import org.wearaid.array.paging.Lookahead;
import org.wearaid.array.stripe.Suspects;

/** Hands pages that were lost to the healer, as their leaves come in. Owned by the loop's lock. */
final class SecondLook implements Agent {
  private static final int LEAVES_PER_STEP = 128;

  private final PageMap map;
  private final Geometry geometry;
  private final Suspects suspects;
  private final Lookahead lookahead;
  private final Deque<Range> ahead = new ArrayDeque<>();

  SecondLook(Workshop shop, Suspects suspects) {
    this.map = shop.log().map();
    this.geometry = shop.geometry();
    this.suspects = suspects;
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

  /** Returns how far it got. */
  private long advance(long first, long end) {
    long leafEnd = Math.min(end, map.endOfLeaf(first));
    if (map.isAtHand(first)) {
      map.forEachMapped(first, leafEnd, address -> suspect(map.entry(address)));
      return leafEnd;
    }
    try {
      lookahead.fetch(first, map.usedLeaves(first, end));
      return first;
    } catch (IOException _) {
      return leafEnd;
    }
  }

  private void suspect(long entry) {
    suspects.add(geometry.segmentOf(entry), geometry.rowOf(entry), 1);
  }
}
