package org.wearaid.array.map;

import java.util.List;
import java.util.function.LongConsumer;
import java.util.stream.LongStream;
import org.wearaid.array.format.MapEntry;
import org.wearaid.array.format.Range;

/**
 * The {@link MapEntry} and checksum of each page of the volume, by address. It keeps the segments'
 * live counts in step. Owned by the loop's lock.
 *
 * <p>An address must be {@linkplain #isAtHand at hand} to be looked up or set. It stays so until an
 * address in another leaf is used or the lock is let go, or for as long as it is pinned.
 */
public final class PageMap {
  private static final int PER_LEAF = MapEntry.PER_PAGE;

  private final long pageCount;
  private final SegmentTable segments;
  private final LostPages lost;
  private final Leaves leaves;
  private long livePages;
  private long changeCount;
  private boolean leafWasLost;
  private long givenUpCount;
  private long settledGivenUpCount;

  public PageMap(long pageCount, SegmentTable segments, MapBudget budget) {
    this.pageCount = pageCount;
    this.segments = segments;
    this.lost = new LostPages(pageCount);
    this.leaves = new Leaves(pageCount, budget, () -> livePages, lost);
  }

  public static long leafCount(long pageCount) {
    return Math.ceilDiv(pageCount, PER_LEAF);
  }

  public static long leafOf(long address) {
    return address / PER_LEAF;
  }

  public static long firstAddressOf(long leaf) {
    return leaf * PER_LEAF;
  }

  /** The first address after the leaf of this one. */
  public long endOfLeaf(long address) {
    return Math.min(pageCount, firstAddressOf(leafOf(address) + 1));
  }

  public Leaves leaves() {
    return leaves;
  }

  /** The map's own and its journal's, with the segment table's all that a checkpoint has. */
  public List<PageTree> trees() {
    return List.of(leaves.tree(), leaves.storedJournal().tree(), segments.tree());
  }

  public SegmentTable segments() {
    return segments;
  }

  public long pageCount() {
    return pageCount;
  }

  public long livePages() {
    return livePages;
  }

  /** How often an entry has been set to something that can be stored. */
  public long changeCount() {
    return changeCount;
  }

  public LostPages lost() {
    return lost;
  }

  /** Whether the entry of an address is known without reading the members. */
  public boolean isAtHand(long address) {
    return leaves.isAtHand(leafOf(address));
  }

  public long entry(long address) {
    Leaf leaf = leaves.find(leafOf(address));
    return leaf == null ? MapEntry.UNMAPPED : MapEntry.get(leaf.page, (int) (address % PER_LEAF));
  }

  public int checksum(long address) {
    Leaf leaf = leaves.find(leafOf(address));
    return leaf == null ? 0 : MapEntry.getChecksum(leaf.page, (int) (address % PER_LEAF));
  }

  /**
   * The first address from this one on that may be anything but unmapped, or the volume's end. It
   * need not be at hand.
   */
  public long skipUnmapped(long address) {
    long leaf = address < pageCount ? leaves.used().next(leafOf(address)) : LeafSet.END;
    return leaf == LeafSet.END ? pageCount : Math.max(address, firstAddressOf(leaf));
  }

  /** An address in each leaf of a stretch that may hold anything. */
  public LongStream usedLeaves(long firstAddress, long endAddress) {
    return leaves
        .used()
        .from(leafOf(firstAddress))
        .map(PageMap::firstAddressOf)
        .takeWhile(address -> address < endAddress);
  }

  /** Gives the addresses of a stretch within one leaf that have a page on the members. */
  public void forEachMapped(long firstAddress, long endAddress, LongConsumer action) {
    for (long address = firstAddress; address < endAddress; address++) {
      if (MapEntry.isMapped(entry(address))) {
        action.accept(address);
      }
    }
  }

  public void set(long address, long entry, int checksum) {
    Leaf leaf = leaves.require(leafOf(address));
    int slot = (int) (address % PER_LEAF);
    long old = MapEntry.get(leaf.page, slot);
    MapEntry.put(leaf.page, slot, entry, checksum);
    leaves.noteChange(leaf, slot);
    changeCount += MapEntry.isStaged(entry) ? 0 : 1;
    count(entry, 1);
    count(old, -1);
    lost.set(address, entry == MapEntry.LOST);
  }

  /** Sets every page of a range within one leaf, and returns whether that changed any. */
  public boolean set(Range range) {
    long before = changeCount;
    long end = range.firstAddress() + range.pageCount();
    for (long address = range.firstAddress(); address < end; address++) {
      if (entry(address) != range.entry()) {
        set(address, range.entry(), 0);
      }
    }
    return changeCount != before;
  }

  /** Takes the count of a checkpoint that is being read. */
  public void loaded(long livePageCount) {
    livePages = livePageCount;
  }

  /**
   * Takes the stored page of a leaf that is not at hand to have only lost entries. The segments go
   * on counting the pages that it pointed to.
   */
  public void giveUp(long leaf) {
    leaves.giveUp(leaf);
    leafWasLost = true;
    givenUpCount++;
  }

  /** Whether a segment may count more live pages than the map has in it. */
  public boolean leafWasLost() {
    return leafWasLost;
  }

  public void noteEarlierLostLeaf() {
    leafWasLost = true;
  }

  /** How many leaves have been given up since the opening. */
  public long givenUpCount() {
    return givenUpCount;
  }

  /** Notes that the checkpoint in the labels has so many of those as lost. */
  public void givenUpSettled(long count) {
    settledGivenUpCount = count;
  }

  /** Whether the next opening might yet read a leaf that was given up, and follow its entries. */
  public boolean hasUnsettledLoss() {
    return settledGivenUpCount != givenUpCount;
  }

  /** Sets a segment's count to the pages that the map is known to have in it. */
  public void recount(Segment segment, int mappedPages) {
    int change = mappedPages - segment.livePages();
    if (change != 0) {
      livePages += change;
      segments.addLive(segment, change);
    }
  }

  private void count(long entry, int change) {
    if (MapEntry.isMapped(entry)) {
      segments.addLive(segments.of(entry), change);
    }
    if (MapEntry.isMapped(entry) || MapEntry.isStaged(entry)) {
      livePages += change;
    }
  }
}
