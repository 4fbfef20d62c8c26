package org.wearaid.emu;

import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.wearaid.emu.spec.DriveSpec;

/**
 * Each superblock's place in its cycle: free, open, sealed, perhaps protected by parity, and free
 * again. Owned by whoever owns the {@link Ftl}.
 */
final class Superblocks {
  static final int NONE = -1;

  // Areas. Without separation all data is cold.
  static final int COLD = 0;
  static final int HOT = 1;

  static final int WORDS = 8;
  private static final int STATE = 0;
  private static final int AREA = 1;
  private static final int FILL = 2;
  private static final int CYCLES = 3;
  private static final int SEQUENCE = 4;
  private static final int OPENED_AT = 6;

  private static final int FREE = 0;
  private static final int OPEN = 1;
  private static final int SEALED = 2;
  private static final int PROTECTED = 3;

  private final Table table;
  private final int count;
  private final int pages;
  private final int dataPages;
  private int freeCount;
  private long lastSequence;
  private long allCycles;

  Superblocks(DriveSpec spec, Table table) {
    this.table = table;
    count = spec.geometry().superblocks();
    pages = spec.geometry().superblockPages();
    dataPages = pages - spec.firmware().parities() * spec.geometry().chips();
    for (int superblock = 0; superblock < count; superblock++) {
      freeCount += isFree(superblock) ? 1 : 0;
      lastSequence = Math.max(lastSequence, sequence(superblock));
      allCycles += cycles(superblock);
    }
  }

  int count() {
    return count;
  }

  /** The pages of one superblock. */
  int pages() {
    return pages;
  }

  /** Those of them before the rows that are reserved for parity. */
  int dataPages() {
    return dataPages;
  }

  int freeCount() {
    return freeCount;
  }

  boolean isFree(int superblock) {
    return field(superblock, STATE) == FREE;
  }

  boolean isOpen(int superblock) {
    return field(superblock, STATE) == OPEN;
  }

  /** With parity or without. */
  boolean isSealed(int superblock) {
    return field(superblock, STATE) >= SEALED;
  }

  boolean isProtected(int superblock) {
    return field(superblock, STATE) == PROTECTED;
  }

  int area(int superblock) {
    return field(superblock, AREA);
  }

  /** How many pages have been given data. */
  int fill(int superblock) {
    return field(superblock, FILL);
  }

  /** P/E cycles. A block that replaced a bad one has fewer. */
  int cycles(int superblock) {
    return field(superblock, CYCLES);
  }

  /** Grows in the order of opening. */
  long sequence(int superblock) {
    return table.getLong(superblock * WORDS + SEQUENCE);
  }

  long openedAtMillis(int superblock) {
    return table.getLong(superblock * WORDS + OPENED_AT);
  }

  /** NONE if there is none. */
  int leastWornFree() {
    return leastWorn(this::isFree);
  }

  /** Of those that are sealed, and after which more than so many others have been opened. */
  int leastWornOlderThan(long openings) {
    return leastWorn(each -> isSealed(each) && lastSequence - sequence(each) > openings);
  }

  private int leastWorn(IntPredicate counts) {
    int best = NONE;
    for (int superblock = 0; superblock < count; superblock++) {
      if (counts.test(superblock) && (best == NONE || cycles(superblock) < cycles(best))) {
        best = superblock;
      }
    }
    return best;
  }

  double meanCycles() {
    return (double) allCycles / count;
  }

  DriveInfo.Wear wear() {
    var cycles = IntStream.range(0, count).map(this::cycles).summaryStatistics();
    return new DriveInfo.Wear(cycles.getMin(), cycles.getAverage(), cycles.getMax());
  }

  void open(int superblock, int area, long ageMillis) {
    setField(superblock, STATE, OPEN);
    setField(superblock, AREA, area);
    table.setLong(superblock * WORDS + SEQUENCE, ++lastSequence);
    table.setLong(superblock * WORDS + OPENED_AT, ageMillis);
    freeCount--;
  }

  void setFill(int superblock, int fill) {
    setField(superblock, FILL, fill);
  }

  void seal(int superblock) {
    setField(superblock, STATE, SEALED);
  }

  void protect(int superblock) {
    setField(superblock, STATE, PROTECTED);
  }

  void erase(int superblock) {
    setField(superblock, STATE, FREE);
    setFill(superblock, 0);
    addCycles(superblock, 1);
    freeCount++;
  }

  void addCycles(int superblock, int cycles) {
    setField(superblock, CYCLES, cycles(superblock) + cycles);
    allCycles += cycles;
  }

  private int field(int superblock, int field) {
    return table.get(superblock * WORDS + field);
  }

  private void setField(int superblock, int field, int value) {
    table.set(superblock * WORDS + field, value);
  }
}
