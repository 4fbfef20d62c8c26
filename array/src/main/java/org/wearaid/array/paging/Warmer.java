package org.wearaid.array.paging;

import org.wearaid.array.agent.Agent;
import org.wearaid.array.map.PageMap;
import org.wearaid.array.stripe.Stripes;

/**
 * Reads in a map that fits into memory but was too large to read at the opening. A leaf in memory
 * outlasts any damage to its stored page. Owned by the loop's lock.
 */
public final class Warmer implements Agent {
  private static final int LEAVES_PER_STEP = 64;

  private final PageMap map;
  private final Lookahead lookahead;
  private long address;

  public Warmer(Stripes stripes, PageMap map) {
    this.map = map;
    this.lookahead = new Lookahead(stripes, map, LEAVES_PER_STEP);
    boolean fits = map.leaves().used().size() <= map.leaves().mostInMemory();
    this.address = fits ? map.skipUnmapped(0) : map.pageCount();
  }

  @Override
  public int step() {
    int work = 0;
    for (; work < LEAVES_PER_STEP && address < map.pageCount() && !lookahead.isReading(); work++) {
      if (map.isAtHand(address) || !fetch()) {
        address = map.skipUnmapped(map.endOfLeaf(address));
      }
    }
    if (address == map.pageCount()) {
      lookahead.release();
    }
    return work;
  }

  /** False if the leaf cannot be read, which the healer goes on to deal with. */
  private boolean fetch() {
    if (lookahead.evidence(address) != null) {
      return false;
    }
    lookahead.fetch(address, map.usedLeaves(address, map.pageCount()));
    return true;
  }
}
