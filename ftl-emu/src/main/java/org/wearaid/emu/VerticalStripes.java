package org.wearaid.emu;

import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.List;
import org.wearaid.emu.spec.DriveSpec;

/**
 * Parity over the pages of one block, in its last rows: Park, section III. Dead pages count too,
 * since they stay until the erase. Owned by whoever owns the {@link Ftl}.
 */
final class VerticalStripes {
  private final int chips;
  private final int parities;
  private final Superblocks superblocks;
  private final Flash flash;
  private final StripeSums sums;
  private final MemorySegment scratch = Backing.newPage();

  VerticalStripes(DriveSpec spec, Superblocks superblocks, Flash flash, StripeSums sums) {
    chips = spec.geometry().chips();
    parities = spec.firmware().parities();
    this.superblocks = superblocks;
    this.flash = flash;
    this.sums = sums;
  }

  boolean canProtect(int superblock) {
    return parities > 0
        && !superblocks.isProtected(superblock)
        && superblocks.fill(superblock) <= superblocks.dataPages();
  }

  /** Writes the parity of each block of a sealed superblock. */
  void protect(int superblock) throws IOException {
    for (int chip = 0; chip < Math.min(chips, superblocks.fill(superblock)); chip++) {
      int first = superblock * superblocks.pages() + chip;
      for (int row : sumRows(first, -1)) {
        flash.markOutsideParity(first + row * chips);
      }
      for (int parity = 0; parity < parities; parity++) {
        sums.get(parity, scratch);
        flash.program(parityLocation(first, parity), scratch, Counter.PARITY_PAGES);
      }
    }
    superblocks.protect(superblock);
  }

  /** Computes an unreadable page from the rest of its block, and returns whether it could. */
  boolean restore(int location, MemorySegment data) throws IOException {
    if (!isCovered(location)) {
      return false;
    }
    int row = location % superblocks.pages() / chips;
    int first = location - row * chips;
    List<Integer> otherRows = sumRows(first, row);
    boolean hasP = addParity(first, 0);
    if (hasP && otherRows.isEmpty()) {
      sums.get(0, data);
      return true;
    }
    if (otherRows.size() > (hasP ? 1 : 0) || !addParity(first, 1)) {
      return false;
    }
    if (hasP) {
      sums.solveWithBoth(row, otherRows.getFirst(), data);
    } else {
      sums.solveWithQ(row, data);
    }
    return true;
  }

  /** Whether {@link #restore} would succeed for an unreadable page, without reading any. */
  boolean canRestore(int location) {
    if (!isCovered(location)) {
      return false;
    }
    int first = location - location % superblocks.pages() / chips * chips;
    int erasures = 0;
    for (int parity = 0; parity < parities; parity++) {
      erasures += flash.isReadable(parityLocation(first, parity)) ? 0 : 1;
    }
    for (int row = dataRows(first) - 1; row >= 0 && erasures <= parities; row--) {
      int other = first + row * chips;
      erasures += flash.isOutsideParity(other) || flash.isReadable(other) ? 0 : 1;
    }
    return erasures <= parities;
  }

  boolean isCovered(int location) {
    return superblocks.isProtected(location / superblocks.pages())
        && !flash.isOutsideParity(location);
  }

  private int dataRows(int first) {
    return Math.ceilDiv(superblocks.fill(first / superblocks.pages()) - first % chips, chips);
  }

  /** Sums the block that starts at {@code first}, but for one row. Returns the unreadable rows. */
  private List<Integer> sumRows(int first, int skippedRow) throws IOException {
    List<Integer> unreadable = new ArrayList<>();
    sums.clear();
    for (int row = dataRows(first) - 1; row >= 0; row--) {
      int location = first + row * chips;
      if (row == skippedRow || flash.isOutsideParity(location)) {
        sums.addRow(null);
      } else if (flash.read(location, scratch) == Flash.UNCORRECTABLE) {
        sums.addRow(null);
        unreadable.add(row);
      } else {
        sums.addRow(scratch);
      }
    }
    return unreadable;
  }

  private boolean addParity(int first, int parity) throws IOException {
    if (parity >= parities
        || flash.read(parityLocation(first, parity), scratch) == Flash.UNCORRECTABLE) {
      return false;
    }
    sums.addParity(parity, scratch);
    return true;
  }

  private int parityLocation(int first, int parity) {
    return first + superblocks.dataPages() + parity * chips;
  }
}
