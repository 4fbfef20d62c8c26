package org.wearaid.emu;

import static org.wearaid.emu.Superblocks.COLD;
import static org.wearaid.emu.Superblocks.HOT;
import static org.wearaid.emu.Superblocks.NONE;

import java.io.IOException;
import java.lang.foreign.MemorySegment;

/**
 * The open superblock of each area, to which every page is appended.
 *
 * <p>No superblock is programmed while the committed map may point into it. That alone keeps
 * flushed data safe from cleaning. Owned by whoever owns the {@link Ftl}.
 */
final class Frontiers {
  /** An assumption: hot data that lives this share of the safe period may well outlive it. */
  private static final double NEARLY = 0.9;

  /** Makes the drive's whole state durable. */
  @FunctionalInterface
  interface Commit {
    void run() throws IOException;
  }

  private final Superblocks superblocks;
  private final PageMap map;
  private final Flash flash;
  private final Deadlines deadlines;
  private final Ledger ledger;
  private final Commit commit;
  private final int[] open = {NONE, NONE};
  private long lastHotLifeMillis;

  Frontiers(
      Superblocks superblocks,
      PageMap map,
      Flash flash,
      Deadlines deadlines,
      Ledger ledger,
      Commit commit) {
    this.superblocks = superblocks;
    this.map = map;
    this.flash = flash;
    this.deadlines = deadlines;
    this.ledger = ledger;
    this.commit = commit;
    for (int superblock = 0; superblock < superblocks.count(); superblock++) {
      if (superblocks.isOpen(superblock)) {
        open[superblocks.area(superblock)] = superblock;
      }
    }
  }

  boolean isOpen(int area) {
    return open[area] != NONE;
  }

  /**
   * Programs a page and returns its location, for the map. With no superblock free, the other
   * area's frontier and the reserved rows serve too, so one free superblock is always enough to
   * empty another.
   */
  int append(MemorySegment data, int wantedArea, Counter cause) throws IOException {
    boolean cornered = !isOpen(wantedArea) && superblocks.freeCount() == 0;
    int area = cornered ? HOT + COLD - wantedArea : wantedArea;
    int superblock = isOpen(area) ? open[area] : openNext(area);
    int fill = superblocks.fill(superblock);
    int location = superblock * superblocks.pages() + fill;
    flash.program(location, data, cause);

    superblocks.setFill(superblock, ++fill);
    if (fill == superblocks.pages()
        || (fill == superblocks.dataPages() && needsParityRoom(superblock))) {
      seal(superblock);
    }
    return location;
  }

  /** The pages that the area's frontier can take with no chance of being sealed. */
  int plainRoom(int area) {
    return isOpen(area)
        ? Math.max(0, superblocks.dataPages() - 1 - superblocks.fill(open[area]))
        : 0;
  }

  /** Programs pages without payloads, within {@link #plainRoom}. Returns the first location. */
  int appendRun(int count, int area, Counter cause) {
    int fill = superblocks.fill(open[area]);
    int first = open[area] * superblocks.pages() + fill;
    flash.programRun(first, count, cause);
    superblocks.setFill(open[area], fill + count);
    return first;
  }

  /** Takes no more pages in the superblock, if it is open. */
  void seal(int superblock) {
    if (superblocks.isOpen(superblock)) {
      superblocks.seal(superblock);
      open[superblocks.area(superblock)] = NONE;
    }
  }

  /** Erases a sealed superblock with no live page. */
  void recycle(int superblock) {
    if (map.liveCount(superblock) != 0 || !superblocks.isSealed(superblock)) {
      throw new IllegalStateException("superblock " + superblock + " is still in use");
    }
    if (superblocks.area(superblock) == HOT) {
      lastHotLifeMillis = ledger.ageMillis() - superblocks.openedAtMillis(superblock);
    }
    flash.erase(superblock);
    superblocks.erase(superblock);
    deadlines.update(superblock);
  }

  /** Park, section III: a hot block's reserved pages take data, as it will be cleaned in time. */
  private boolean needsParityRoom(int superblock) {
    return superblocks.freeCount() > 0
        && (superblocks.area(superblock) == COLD
            || lastHotLifeMillis > NEARLY * deadlines.safePeriodMillis(superblock));
  }

  private int openNext(int area) throws IOException {
    int superblock = superblocks.leastWornFree();
    flash.replaceBadBlocks(superblock);
    if (map.wasEmptiedSinceCommit(superblock) || ledger.isDead()) {
      commit.run();
    }
    ledger.checkAlive();
    superblocks.open(superblock, area, ledger.ageMillis());
    deadlines.update(superblock);
    open[area] = superblock;
    return superblock;
  }
}
