package org.wearaid.emu;

import java.util.Arrays;
import org.wearaid.emu.spec.Geometry;

/**
 * Where each page is, which page each location holds, and how many live pages each superblock has.
 * Owned by whoever owns the {@link Ftl}.
 */
final class PageMap {
  /** A page that reads as zeroes, or a location with no live page. */
  static final int NONE = -1;

  /** A page whose data is gone. */
  static final int LOST = -2;

  /** Each entry is a location plus one, so that zero means unmapped. */
  private final Table table;

  private final Divisor superblockPages;
  private final int[] owners;
  private final int[] liveCounts;
  private final boolean[] emptiedSinceCommit;
  private int livePages;

  PageMap(Geometry geometry, Table table) {
    this.table = table;
    superblockPages = new Divisor(geometry.superblockPages());
    owners = new int[geometry.flashPages()];
    liveCounts = new int[geometry.superblocks()];
    emptiedSinceCommit = new boolean[geometry.superblocks()];
    Arrays.fill(owners, NONE);
    for (int page = 0; page < geometry.logicalPages(); page++) {
      occupy(page, locationOf(page));
    }
  }

  /** A location, {@link #NONE} or {@link #LOST}. */
  int locationOf(int page) {
    return table.get(page) - 1;
  }

  int pageAt(int location) {
    return owners[location];
  }

  /**
   * Lists the locations of a superblock's live pages, without a branch that would be mispredicted.
   */
  int[] liveLocations(int superblock) {
    int[] locations = new int[liveCounts[superblock]];
    for (int found = 0, at = superblock * superblockPages.value(); found < locations.length; at++) {
      locations[found] = at;
      found += ~owners[at] >>> (Integer.SIZE - 1);
    }
    return locations;
  }

  void set(int page, int location) {
    move(page, locationOf(page), location);
  }

  /** Like {@link #set} for a caller that knows where the page is, which saves a cache miss. */
  void move(int page, int old, int location) {
    if (old == location) {
      return;
    }
    if (old >= 0) {
      owners[old] = NONE;
      livePages--;
      int superblock = superblockPages.divide(old);
      if (--liveCounts[superblock] == 0) {
        emptiedSinceCommit[superblock] = true;
      }
    }
    table.set(page, location + 1);
    occupy(page, location);
  }

  /** Moves some but not all of one superblock's pages to consecutive locations of another. */
  void moveRun(int[] locations, int from, int count, int firstLocation) {
    for (int i = 0; i < count; i++) {
      int old = locations[from + i];
      int page = owners[old];
      owners[old] = NONE;
      owners[firstLocation + i] = page;
      table.set(page, firstLocation + i + 1);
    }
    liveCounts[superblockPages.divide(locations[from])] -= count;
    liveCounts[superblockPages.divide(firstLocation)] += count;
  }

  private void occupy(int page, int location) {
    if (location >= 0) {
      owners[location] = page;
      livePages++;
      liveCounts[superblockPages.divide(location)]++;
    }
  }

  int liveCount(int superblock) {
    return liveCounts[superblock];
  }

  int livePages() {
    return livePages;
  }

  /** Whether the map that a crash would bring back may still point into this empty superblock. */
  boolean wasEmptiedSinceCommit(int superblock) {
    return emptiedSinceCommit[superblock];
  }

  void committed() {
    Arrays.fill(emptiedSinceCommit, false);
  }
}
