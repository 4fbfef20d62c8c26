package org.wearaid.array.map;

import java.lang.foreign.MemorySegment;
import java.util.BitSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.IntConsumer;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.format.MapEntry;
import org.wearaid.array.format.Page;

/**
 * Keeps some leaves of the map in memory, and the changes of the others in the journal. Owned by
 * the loop's lock.
 *
 * <p>A leaf is <em>at hand</em> if it is in memory, or has no stored page to wait for. One that is
 * not pinned may leave whenever another comes in, or the lock is let go.
 */
public final class Leaves {
  private static final int PER_LEAF = MapEntry.PER_PAGE;

  private final long pageCount;
  private final MapBudget budget;
  private final LongSupplier livePages;
  private final LostPages lost;
  private final Frames frames = new Frames();
  private final PageTree tree;
  private final Journal journal;
  private final StoredJournal storedJournal;
  private final LeafCache cache;
  private final LeafSet used;
  private final LeafSet givenUp;
  private final Set<Leaf> unsaved = new LinkedHashSet<>();
  private long unsavedCount;
  private long touchCount;
  private long readCount;
  private long emptiedCount;

  // The one that was asked for last; null if it is not in use.
  private long lastIndex = -1;
  private @Nullable Leaf last;

  Leaves(long pageCount, MapBudget budget, LongSupplier livePages, LostPages lost) {
    long leafCount = PageMap.leafCount(pageCount);
    this.pageCount = pageCount;
    this.budget = budget;
    this.livePages = livePages;
    this.lost = lost;
    this.tree = new PageTree(leafCount);
    this.journal = new Journal(frames, leafCount, budget.journalRecords());
    this.storedJournal = new StoredJournal(journal, leafCount);
    this.cache = new LeafCache(Math.min(leafCount, budget.memoryBytes() / Leaf.MEMORY_BYTES));
    this.used = new LeafSet(leafCount);
    this.givenUp = new LeafSet(leafCount);
  }

  public MapBudget budget() {
    return budget;
  }

  public PageTree tree() {
    return tree;
  }

  public Journal journal() {
    return journal;
  }

  public StoredJournal storedJournal() {
    return storedJournal;
  }

  /** Those that may hold anything but unmapped entries. */
  public LeafSet used() {
    return used;
  }

  /** How often a leaf with nothing unsaved has been changed. Replay would read each. */
  public long touchCount() {
    return touchCount;
  }

  /** How long the journal would be if every leaf left memory. */
  public long possibleRecords() {
    return journal.size() + unsavedCount;
  }

  /** How many have been read from the members. */
  public long readCount() {
    return readCount;
  }

  public long memoryBytes() {
    return otherBytes() + cache.size() * Leaf.MEMORY_BYTES;
  }

  /** What it would take with every leaf in memory. */
  public long wholeBytes() {
    return otherBytes() + used.size() * Leaf.MEMORY_BYTES;
  }

  private long otherBytes() {
    return tree.memoryBytes()
        + storedJournal.tree().memoryBytes()
        + journal.size() * Journal.BYTES_PER_RECORD;
  }

  /** How many may be in memory at the moment. */
  public long mostInMemory() {
    return budget.mostLeaves(otherBytes(), livePages.getAsLong());
  }

  boolean isAtHand(long index) {
    return isInMemory(index)
        || tree.entry(0, index) == MapEntry.UNMAPPED
        || givenUp.contains(index);
  }

  private boolean isInMemory(long index) {
    if (index == lastIndex) {
      return last != null;
    }
    Leaf leaf = cache.get(index);
    if (leaf != null) {
      remember(index, leaf);
    }
    return leaf != null;
  }

  private void remember(long index, @Nullable Leaf leaf) {
    lastIndex = index;
    last = leaf;
  }

  /** A leaf that is at hand, to read; null if it is all unmapped. */
  @Nullable Leaf find(long index) {
    if (index != lastIndex && !isInMemory(index)) {
      remember(index, used.contains(index) ? require(index) : null);
    }
    return last;
  }

  /** A leaf that is at hand, to change or to pin. */
  Leaf require(long index) {
    if (isInMemory(index)) {
      return Objects.requireNonNull(last);
    }
    if (!isAtHand(index)) {
      throw new IllegalStateException("leaf " + index + " of the map has not been read");
    }
    MemorySegment page = vacantFrame().fill((byte) 0);
    long lostSlots = givenUp.contains(index) ? Math.min(PER_LEAF, pageCount - index * PER_LEAF) : 0;
    for (int slot = 0; slot < lostSlots; slot++) {
      MapEntry.put(page, slot, MapEntry.LOST, 0);
    }
    return admit(index, page);
  }

  /** Takes in the stored page of a leaf that is not at hand. */
  public void install(long index, MemorySegment stored) {
    readCount++;
    var _ = admit(index, vacantFrame().copyFrom(stored));
  }

  private MemorySegment vacantFrame() {
    shrinkTo(mostInMemory() - 1);
    return frames.take();
  }

  /** Lets go of the leaves that only pins had kept in memory, and returns how many. */
  public int shrink() {
    return shrinkTo(mostInMemory());
  }

  private int shrinkTo(long mostLeaves) {
    int count = 0;
    for (; cache.size() > mostLeaves; count++) {
      Leaf victim = cache.evict();
      if (victim == null) {
        break;
      }
      journalize(victim);
      frames.give(victim.page);
      remember(-1, null);
    }
    return count;
  }

  private Leaf admit(long index, MemorySegment page) {
    Leaf leaf = new Leaf(index, page);
    leaf.journalled = journal.applyTo(index, page);
    lost.addFrom(index, page);
    cache.add(leaf);
    remember(index, leaf);
    return leaf;
  }

  LeafCache cache() {
    return cache;
  }

  void noteChange(Leaf leaf, int slot) {
    BitSet slots = leaf.unsaved;
    if (slots == null) {
      slots = new BitSet(PER_LEAF);
      leaf.unsaved = slots;
      unsaved.add(leaf);
      used.add(leaf.index);
      touchCount++;
    }
    unsavedCount += slots.get(slot) ? 0 : 1;
    slots.set(slot);
  }

  /** The leaves with changes that only they have. */
  public List<Leaf> unsaved() {
    return List.copyOf(unsaved);
  }

  /** Puts those changes of a leaf into the journal, but for staged entries. */
  public void journalize(Leaf leaf) {
    save(
        leaf,
        slot -> {
          long entry = MapEntry.get(leaf.page, slot);
          journal.add(leaf.index * PER_LEAF + slot, entry, MapEntry.getChecksum(leaf.page, slot));
          leaf.journalled++;
        });
  }

  private void save(Leaf leaf, IntConsumer each) {
    BitSet slots = leaf.unsaved;
    if (slots == null) {
      return;
    }
    for (int slot = slots.nextSetBit(0); slot >= 0; slot = slots.nextSetBit(slot + 1)) {
      if (!MapEntry.isStaged(MapEntry.get(leaf.page, slot))) {
        each.accept(slot);
        slots.clear(slot);
        unsavedCount--;
      }
    }
    if (slots.isEmpty()) {
      leaf.unsaved = null;
      unsaved.remove(leaf);
    }
  }

  /**
   * Gives the page to store for a leaf that is at hand. That ends the life of its records, so it
   * must stay pinned until it can be read back.
   *
   * @param nextTail the journal will be stored from this record on, or from a later one
   */
  public void merge(long index, long nextTail, MemorySegment target) {
    Leaf leaf = require(index);
    target.copyFrom(leaf.page);
    givenUp.remove(index);
    save(leaf, _ -> {});
    if (leaf.journalled > 0) {
      journal.merged(index, nextTail);
      leaf.journalled = 0;
    }
    BitSet staged = leaf.unsaved;
    if (staged != null) {
      // They are journalled before the checkpoint ends, so any storable entry will do.
      staged.stream().forEach(slot -> MapEntry.put(target, slot, MapEntry.UNMAPPED, 0));
    } else if (target.mismatch(Page.ZEROES) < 0) {
      used.remove(index);
      emptiedCount++;
    }
  }

  /** Takes in the next record of a checkpoint's journal. */
  public void loadRecord(long address, long entry, int checksum) {
    journal.add(address, entry, checksum);
    used.add(address / PER_LEAF);
  }

  /** Those that have only lost entries in place of their stored page, and are yet to be written. */
  public LeafSet givenUp() {
    return givenUp;
  }

  /**
   * After a checkpoint: lets go of the leaves that it found empty, if they are many, and returns
   * the bytes that this leaves to the garbage collector.
   */
  public long dropEmptied() {
    if (emptiedCount == 0 || emptiedCount < cache.size() / 16) {
      return 0;
    }
    emptiedCount = 0;
    cache.evictAll(
        leaf -> {
          boolean isEmpty = !used.contains(leaf.index);
          if (isEmpty) {
            frames.give(leaf.page);
          }
          return isEmpty;
        });
    remember(-1, null);
    return frames.dropIdleSlabs();
  }

  void giveUp(long index) {
    givenUp.add(index);
    used.add(index);
  }
}
