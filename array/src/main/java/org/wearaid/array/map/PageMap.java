package org.wearaid.array.map;

import java.lang.foreign.MemorySegment;
import java.util.function.LongConsumer;
import org.wearaid.array.format.MapEntry;
import org.wearaid.array.format.Range;

/**
 * The {@link MapEntry} and checksum of each page of the volume, by address. It keeps the segments'
 * live counts in step. Owned by the loop's lock.
 */
public final class PageMap {
  private static final int PER_LEAF = MapEntry.PER_PAGE;

  private final long pageCount;
  private final SegmentTable segments;
  private final PageTree tree;
  private long livePages;
  private final LostPages lost = new LostPages();

  public PageMap(long pageCount, SegmentTable segments) {
    this.pageCount = pageCount;
    this.segments = segments;
    this.tree = new PageTree(leafCount(pageCount));
  }

  public static long leafCount(long pageCount) {
    return Math.ceilDiv(pageCount, PER_LEAF);
  }

  public PageTree tree() {
    return tree;
  }

  public long pageCount() {
    return pageCount;
  }

  public long livePages() {
    return livePages;
  }

  public LostPages lost() {
    return lost;
  }

  public long entry(long address) {
    MemorySegment leaf = tree.leaf(address / PER_LEAF);
    return leaf == null ? MapEntry.UNMAPPED : MapEntry.get(leaf, (int) (address % PER_LEAF));
  }

  public int checksum(long address) {
    MemorySegment leaf = tree.leaf(address / PER_LEAF);
    return leaf == null ? 0 : MapEntry.getChecksum(leaf, (int) (address % PER_LEAF));
  }

  /** The first address from this one on that may be anything but unmapped. */
  public long skipUnmapped(long address) {
    return Math.max(address, tree.skipAbsent(address / PER_LEAF) * PER_LEAF);
  }

  /** Gives the addresses in a range that have a page on the members, as far as the volume goes. */
  public void forEachMapped(Range range, LongConsumer action) {
    long end = Math.min(pageCount, range.firstAddress() + range.pageCount());
    for (long address = range.firstAddress(); address < end; address = skipUnmapped(address + 1)) {
      if (MapEntry.isMapped(entry(address))) {
        action.accept(address);
      }
    }
  }

  public void set(long address, long entry, int checksum) {
    MemorySegment leaf = tree.leafToChange(address / PER_LEAF);
    int index = (int) (address % PER_LEAF);
    long old = MapEntry.get(leaf, index);
    MapEntry.put(leaf, index, entry, checksum);
    count(entry, 1);
    count(old, -1);
    lost.set(address, entry == MapEntry.LOST);
    if (MapEntry.isMapped(entry)) {
      segments.addLive(segments.of(entry), 1);
    }
    if (MapEntry.isMapped(old)) {
      segments.addLive(segments.of(old), -1);
    }
  }

  /** Sets every page of a range, and returns whether that changed any. */
  public boolean set(Range range) {
    boolean changed = false;
    long end = range.firstAddress() + range.pageCount();
    long address = range.firstAddress();
    while (address < end) {
      long next = range.entry() == MapEntry.UNMAPPED ? skipUnmapped(address) : address;
      if (next == address) {
        if (entry(address) != range.entry()) {
          set(address, range.entry(), 0);
          changed = true;
        }
        next++;
      }
      address = next;
    }
    return changed;
  }

  /** Counts an entry that was read from a checkpoint, whose segment table counts it already. */
  public void loaded(long address, long entry) {
    count(entry, 1);
    lost.set(address, entry == MapEntry.LOST);
  }

  private void count(long entry, int change) {
    if (MapEntry.isMapped(entry) || MapEntry.isStaged(entry)) {
      livePages += change;
    }
  }
}
