package org.wearaid.emu;

import static org.wearaid.emu.Superblocks.COLD;
import static org.wearaid.emu.Superblocks.HOT;
import static org.wearaid.emu.Superblocks.NONE;

import org.wearaid.model.amplification.CleaningPolicy;

/** One look at all sealed superblocks: what cleaning could gain in each area, and where. */
final class Survey {
  private static final int SEQUENCE_BITS = 40;

  private final long[] livePages = new long[2];
  private final long[] garbagePages = new long[2];
  private final int[] victims = {NONE, NONE};
  private final long[] ranks = {Long.MAX_VALUE, Long.MAX_VALUE};

  /**
   * Both policies take the least worn empty one first, pass over full ones, and break ties by age.
   */
  Survey(Superblocks superblocks, PageMap map, CleaningPolicy policy) {
    this(superblocks, map, policy, Long.MAX_VALUE);
  }

  /** Takes no victim of more than so many cycles. */
  Survey(Superblocks superblocks, PageMap map, CleaningPolicy policy, long mostCycles) {
    for (int superblock = 0; superblock < superblocks.count(); superblock++) {
      if (!superblocks.isSealed(superblock)) {
        continue;
      }
      int area = superblocks.area(superblock);
      int live = map.liveCount(superblock);
      livePages[area] += live;
      if (live < superblocks.dataPages()) {
        garbagePages[area] += superblocks.dataPages() - live;
        long cost = policy == CleaningPolicy.GREEDY ? live : Math.min(live, 1);
        long tie = live == 0 ? superblocks.cycles(superblock) : superblocks.sequence(superblock);
        long rank = (cost << SEQUENCE_BITS) + tie;
        if (rank < ranks[area] && superblocks.cycles(superblock) <= mostCycles) {
          ranks[area] = rank;
          victims[area] = superblock;
        }
      }
    }
  }

  long livePages(int area) {
    return livePages[area];
  }

  long garbagePages(int area) {
    return garbagePages[area];
  }

  /** There is one if the area has any garbage. */
  int victim(int area) {
    return victims[area];
  }

  int bestVictim() {
    return victims[ranks[HOT] < ranks[COLD] ? HOT : COLD];
  }
}
