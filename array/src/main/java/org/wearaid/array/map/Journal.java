package org.wearaid.array.map;

import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.format.JournalRecord;
import org.wearaid.array.format.MapEntry;

/**
 * The changes of the map that its stored leaves lack, oldest first. A leaf is its stored page with
 * its records applied, so it can leave memory, and be in a checkpoint, without being written. Owned
 * by the loop's lock.
 *
 * <p>Records are numbered without end, and those from the tail up to the head are kept. One is
 * <em>live</em> until its leaf is written. The live records of a leaf are chained, newest first,
 * together with those of the leaves that share its bucket.
 */
public final class Journal {
  /** A record, its link and its share of the buckets. */
  static final int BYTES_PER_RECORD = JournalRecord.BYTES + Integer.BYTES + 1;

  private static final int PER_PAGE = JournalRecord.PER_PAGE;
  private static final int PER_LEAF = MapEntry.PER_PAGE;
  private static final int RECORDS_PER_BUCKET = 8;

  // A link is one of these, or the low 31 bits of a record's number.
  private static final int END = -1;
  private static final int DEAD = -2;

  private static final class Sheet {
    final MemorySegment page;
    final int[] links = new int[PER_PAGE];

    Sheet(MemorySegment page) {
      this.page = page;
    }
  }

  private final Frames frames;
  private final int bucketCount;
  private final BitSet applied = new BitSet(PER_LEAF);
  private int[] buckets = new int[0];

  /** A ring, by the low bits of the page's number. */
  private @Nullable Sheet[] sheets = new Sheet[2];

  private long tail;
  private long head;

  Journal(Frames frames, long leafCount, long usualRecords) {
    this.frames = frames;
    this.bucketCount = (int) Math.min(leafCount, (usualRecords / RECORDS_PER_BUCKET) | 1);
  }

  public long tail() {
    return tail;
  }

  public long head() {
    return head;
  }

  /** The records that are kept, live or not. */
  public long size() {
    return head - tail;
  }

  /** Gives an empty journal the number of its first record. */
  void startAt(long number) {
    tail = number;
    head = number;
  }

  /** Adds a change, or with {@link JournalRecord#MERGED} ends the life of its leaf's records. */
  void add(long address, long entry, int checksum) {
    Sheet sheet = sheetForHead();
    int index = indexOf(head);
    JournalRecord.put(sheet.page, index, address, entry, checksum);
    if (entry == JournalRecord.MERGED) {
      sheet.links[index] = DEAD;
      var _ = unlink(address / PER_LEAF);
    } else {
      int bucket = bucketOf(address / PER_LEAF);
      sheet.links[index] = buckets[bucket];
      buckets[bucket] = (int) head & Integer.MAX_VALUE;
    }
    head++;
  }

  /** Uses up a number for a record that is lost. */
  public void skip() {
    Sheet sheet = sheetForHead();
    sheet.links[indexOf(head)] = DEAD;
    head++;
  }

  private Sheet sheetForHead() {
    if (buckets.length == 0) {
      buckets = new int[bucketCount];
      Arrays.fill(buckets, END);
    }
    if (head / PER_PAGE - tail / PER_PAGE == sheets.length) {
      @Nullable Sheet[] larger = new Sheet[2 * sheets.length];
      for (long page = tail / PER_PAGE; page < head / PER_PAGE; page++) {
        larger[(int) page & (larger.length - 1)] = sheets[placeOf(page)];
      }
      sheets = larger;
    }
    Sheet sheet = sheets[placeOf(head / PER_PAGE)];
    if (sheet == null) {
      sheet = new Sheet(frames.take());
      sheets[placeOf(head / PER_PAGE)] = sheet;
    }
    return sheet;
  }

  private int placeOf(long page) {
    return (int) page & (sheets.length - 1);
  }

  private Sheet sheetOf(long number) {
    return Objects.requireNonNull(sheets[placeOf(number / PER_PAGE)]);
  }

  private static int indexOf(long number) {
    return (int) (number % PER_PAGE);
  }

  private int bucketOf(long leaf) {
    return (int) (leaf % bucketCount);
  }

  private long numberOf(int link) {
    return tail + ((link - (int) tail) & Integer.MAX_VALUE);
  }

  /** Brings a leaf's stored content up to date, and returns how many live records it has. */
  int applyTo(long leaf, MemorySegment content) {
    int count = 0;
    applied.clear();
    for (int link = size() == 0 ? END : buckets[bucketOf(leaf)]; link != END; ) {
      Sheet sheet = sheetOf(numberOf(link));
      int index = indexOf(link);
      long slot = JournalRecord.address(sheet.page, index) - leaf * PER_LEAF;
      if (slot >= 0 && slot < PER_LEAF) {
        count++;
        if (!applied.get((int) slot)) {
          applied.set((int) slot);
          long entry = JournalRecord.entry(sheet.page, index);
          MapEntry.put(content, (int) slot, entry, JournalRecord.checksum(sheet.page, index));
        }
      }
      link = sheet.links[index];
    }
    return count;
  }

  /**
   * Ends the life of the records of a leaf that is being written.
   *
   * @param nextTail no record before this one will be stored again. If the leaf has later ones, the
   *     stored journal must say that they no longer count
   */
  void merged(long leaf, long nextTail) {
    if (unlink(leaf) >= nextTail) {
      add(leaf * PER_LEAF, JournalRecord.MERGED, 0);
    }
  }

  /** Returns the number of the leaf's newest record, or -1. */
  private long unlink(long leaf) {
    long newest = -1;
    int[] holder = buckets;
    int at = bucketOf(leaf);
    for (int link = size() == 0 ? END : holder[at]; link != END; link = holder[at]) {
      Sheet sheet = sheetOf(numberOf(link));
      int index = indexOf(link);
      if (JournalRecord.address(sheet.page, index) / PER_LEAF == leaf) {
        newest = Math.max(newest, numberOf(link));
        holder[at] = sheet.links[index];
        sheet.links[index] = DEAD;
      } else {
        holder = sheet.links;
        at = index;
      }
    }
    return newest;
  }

  public boolean isLive(long number) {
    return sheetOf(number).links[indexOf(number)] != DEAD;
  }

  public long leafOf(long number) {
    return JournalRecord.address(sheetOf(number).page, indexOf(number)) / PER_LEAF;
  }

  /** Lets go of the records before the oldest that is live. */
  public void trim() {
    while (tail < head && !isLive(tail)) {
      if (indexOf(tail) == PER_PAGE - 1) {
        frames.give(sheetOf(tail).page);
        sheets[placeOf(tail / PER_PAGE)] = null;
      }
      tail++;
    }
  }

  /** Copies some records that share a page to their places in a page of zeroes. */
  void copy(long first, long end, MemorySegment target) {
    long offset = (long) indexOf(first) * JournalRecord.BYTES;
    MemorySegment.copy(
        sheetOf(first).page, offset, target, offset, (end - first) * JournalRecord.BYTES);
  }
}
