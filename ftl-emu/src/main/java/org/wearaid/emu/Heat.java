package org.wearaid.emu;

import static org.wearaid.emu.Superblocks.COLD;
import static org.wearaid.emu.Superblocks.HOT;

import java.util.Arrays;
import org.wearaid.emu.spec.DriveSpec;
import org.wearaid.emu.spec.Separation;
import org.wearaid.model.amplification.CleaningCost;
import org.wearaid.model.amplification.CleaningPolicy;
import org.wearaid.model.amplification.Skew;

/**
 * Tells hot pages from cold by counting host writes, and finds the hot area's best share of the
 * extra flash. The counts are not stored. Owned by whoever owns the {@link Ftl}.
 *
 * <p>The way of counting and all its constants are assumptions, not figures of Park's.
 */
final class Heat {
  /** An assumption: counts are halved each time the live data has been written this often. */
  private static final int HALF_LIFE_WRITES = 8;

  // Assumptions too: the highest count, the least that is hot, and those given at a restart.
  private static final int MAX_COUNT = 255;
  private static final int MIN_HOT_COUNT = 3;
  private static final int RESTART_COLD_COUNT = 2;
  private static final int RESTART_HOT_COUNT = 8;
  private static final CleaningCost COST = new CleaningCost(CleaningPolicy.FIFO, 1);

  private final PageMap map;

  /** Empty without separation. */
  private final byte[] counts;

  private long countSum;
  private long writesSinceHalving;
  private final long[] recentWrites = new long[2];
  private double hotShare = 0.5;

  Heat(DriveSpec spec, PageMap map, Superblocks superblocks) {
    this.map = map;
    boolean separating = spec.firmware().separation() != Separation.OFF;
    counts = new byte[separating ? spec.geometry().logicalPages() : 0];
    for (int page = 0; page < counts.length; page++) {
      int location = map.locationOf(page);
      if (location >= 0) {
        boolean hot = superblocks.area(location / superblocks.pages()) == HOT;
        setCount(page, hot ? RESTART_HOT_COUNT : RESTART_COLD_COUNT);
      }
    }
  }

  /** A page is hot if it is written more than twice as often as the mean. */
  int areaOf(int page) {
    if (counts.length == 0) {
      return COLD;
    }
    long count = count(page);
    return count >= MIN_HOT_COUNT && count * map.livePages() > 2 * countSum ? HOT : COLD;
  }

  void written(int page) {
    if (counts.length == 0) {
      return;
    }
    setCount(page, Math.min(MAX_COUNT, count(page) + 1));
    recentWrites[areaOf(page)]++;
    if (++writesSinceHalving >= (long) HALF_LIFE_WRITES * busyPages()) {
      writesSinceHalving = 0;
      for (int other = 0; other < counts.length; other++) {
        setCount(other, count(other) / 2);
      }
    }
  }

  void trimmed(int page) {
    if (counts.length > 0) {
      setCount(page, 0);
    }
  }

  /** Park, Eq. 20, for the workload as lately seen. */
  double bestHotShare(long hotPages, long extraPages) {
    long writes = recentWrites[HOT] + recentWrites[COLD];
    if (writes > busyPages() / 4) {
      double live = Math.max(1, map.livePages());
      Skew skew = new Skew(share(hotPages / live), share((double) recentWrites[HOT] / writes));
      // With far more room than data, every share is equally good.
      hotShare = COST.bestHotShare(Math.clamp(extraPages / live, 0.01, 4), skew);
      Arrays.fill(recentWrites, 0);
    }
    return hotShare;
  }

  private static double share(double measured) {
    return Math.clamp(measured, 0.001, 0.999);
  }

  /** The live pages, but not so few that halving all counts would outweigh the writes. */
  private int busyPages() {
    return Math.max(map.livePages(), counts.length / 64);
  }

  private int count(int page) {
    return Byte.toUnsignedInt(counts[page]);
  }

  private void setCount(int page, int count) {
    countSum += count - count(page);
    counts[page] = (byte) count;
  }
}
