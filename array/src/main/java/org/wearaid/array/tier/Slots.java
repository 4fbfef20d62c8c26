package org.wearaid.array.tier;

import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.wearaid.array.format.CacheShape;
import org.wearaid.array.format.Page;

/**
 * Which page each slot holds, and in which order they were used. Does no I/O. Owned by the serial.
 *
 * <p>Slots are taken in rotation, and an eighth of them is kept free. So the entries of new pages
 * share a page of the table, and a new page need not wait for an eviction. A slot that is pinned is
 * not taken again. Nor are the last ones, whose place is for the copies of the table.
 */
final class Slots {
  static final int NONE = -1;

  /** Those of the arrays below, at worst. */
  static final int BYTES_PER_SLOT = 32;

  enum State {
    FREE,
    /** Clean, but still on its way into the cache. */
    FILLING,
    /** The main tier has the same; and durably, if this was ever dirty. */
    CLEAN,
    DIRTY,
    /** Dirty, and unchanged since its write-back began. */
    DESCENDING;

    boolean isDirty() {
      return this == DIRTY || this == DESCENDING;
    }
  }

  private static final List<State> STATES = List.of(State.values());
  private static final long GOLDEN_RATIO = 0x9e3779b97f4a7c15L;

  private final int count;
  private final int usableCount;
  private final long[] entries;
  private final byte[] states;
  private final char[] pins;
  private final int[] buckets;
  private final int[] chain;

  /** A ring of the slots in use, through the place after the last slot. */
  private final int[] older;

  private final int[] newer;

  /** The dirty slots whose address the main tier has no page for. */
  private final BitSet novel;

  /** The dirty slots whose page a client is changing, in either tier. */
  private final BitSet beingWritten = new BitSet();

  private int nextSlot;
  private int available;
  private int residentCount;
  private int dirtyCount;
  private int novelCount;

  Slots(int count, int usableCount) {
    this.count = count;
    this.usableCount = usableCount;
    entries = new long[count];
    states = new byte[count];
    pins = new char[count];
    buckets = new int[2 * Integer.highestOneBit(count)];
    chain = new int[count];
    older = new int[count + 1];
    newer = new int[count + 1];
    novel = new BitSet(count);
    Arrays.fill(buckets, NONE);
    older[count] = count;
    newer[count] = count;
    available = usableCount;
  }

  int count() {
    return count;
  }

  /** Only the slots below this are taken. */
  int usableCount() {
    return usableCount;
  }

  /** The pages that it is to hold. */
  int capacity() {
    return usableCount - usableCount / 8;
  }

  int residentCount() {
    return residentCount;
  }

  int dirtyCount() {
    return dirtyCount;
  }

  int novelCount() {
    return novelCount;
  }

  int nextSlot() {
    return nextSlot;
  }

  void goOnAt(int slot) {
    nextSlot = slot < usableCount ? slot : 0;
  }

  State state(int slot) {
    return STATES.get(states[slot]);
  }

  /** Takes {@link #NONE} too. */
  boolean isDirty(int slot) {
    return slot != NONE && CacheShape.isDirty(entries[slot]);
  }

  long address(int slot) {
    return CacheShape.address(entries[slot]);
  }

  private int bucket(long address) {
    return (int) ((address * GOLDEN_RATIO) >>> Integer.SIZE) & (buckets.length - 1);
  }

  int find(long address) {
    int slot = buckets[bucket(address)];
    while (slot != NONE && address(slot) != address) {
      slot = chain[slot];
    }
    return slot;
  }

  /** The slots that hold pages of a span. Takes no longer than the shorter of the two. */
  int[] within(Span span) {
    long first = span.first();
    long last = span.last();
    return last - first < count
        ? LongStream.rangeClosed(first, last).mapToInt(this::find).filter(s -> s != NONE).toArray()
        : IntStream.range(0, count)
            .filter(s -> address(s) >= first && address(s) <= last)
            .toArray();
  }

  /** Gives a page that is absent a slot, or returns {@link #NONE} if they are running out. */
  int take(long address, State state) {
    if (available <= usableCount / 64) {
      return NONE;
    }
    while (state(nextSlot) != State.FREE || pins[nextSlot] != 0) {
      nextSlot = (nextSlot + 1) % usableCount;
    }
    put(nextSlot, address, state);
    return nextSlot;
  }

  /** The same, for a given slot that is free. */
  void put(int slot, long address, State state) {
    entries[slot] = CacheShape.entry(address, false);
    chain[slot] = buckets[bucket(address)];
    buckets[bucket(address)] = slot;
    link(slot);
    available -= room(slot);
    residentCount++;
    set(slot, state);
  }

  void set(int slot, State state) {
    dirtyCount += (state.isDirty() ? 1 : 0) - (isDirty(slot) ? 1 : 0);
    entries[slot] = CacheShape.entry(address(slot), state.isDirty());
    states[slot] = (byte) STATES.indexOf(state);
    if (!state.isDirty() && novel.get(slot)) {
      novel.clear(slot);
      novelCount--;
    }
  }

  /** Of a slot that has just become dirty. */
  void markNovel(int slot) {
    novel.set(slot);
    novelCount++;
  }

  void free(int slot) {
    int bucket = bucket(address(slot));
    if (buckets[bucket] == slot) {
      buckets[bucket] = chain[slot];
    } else {
      int before = buckets[bucket];
      while (chain[before] != slot) {
        before = chain[before];
      }
      chain[before] = chain[slot];
    }
    set(slot, State.FREE);
    entries[slot] = 0;
    unlink(slot);
    residentCount--;
    available += isPinned(slot) ? 0 : room(slot);
  }

  /** What a free slot counts for among those that are available. */
  private int room(int slot) {
    return slot < usableCount ? 1 : 0;
  }

  boolean isPinned(int slot) {
    return pins[slot] != 0;
  }

  void pin(int slot) {
    available -= pins[slot]++ == 0 && state(slot) == State.FREE ? room(slot) : 0;
  }

  void unpin(int slot) {
    available += --pins[slot] == 0 && state(slot) == State.FREE ? room(slot) : 0;
  }

  /** Of a dirty slot. A write-back that is under way no longer counts, and none starts. */
  void beginWrite(int slot) {
    set(slot, State.DIRTY);
    beingWritten.set(slot);
    pin(slot);
  }

  void endWrite(int slot) {
    beingWritten.clear(slot);
    unpin(slot);
  }

  boolean isBeingWritten(int slot) {
    return beingWritten.get(slot);
  }

  void touch(int slot) {
    unlink(slot);
    link(slot);
  }

  /** At most so many, the longest unused first. */
  int[] oldest(int most) {
    return IntStream.iterate(newer[count], slot -> slot != count, slot -> newer[slot])
        .limit(most)
        .toArray();
  }

  private void link(int slot) {
    older[slot] = older[count];
    newer[slot] = count;
    newer[older[count]] = slot;
    older[count] = slot;
  }

  private void unlink(int slot) {
    newer[older[slot]] = newer[slot];
    older[newer[slot]] = older[slot];
  }

  /** Fills in a page of the stored table. */
  void copyTablePage(int index, MemorySegment page) {
    int first = index * CacheShape.ENTRIES_PER_PAGE;
    int length = Math.min(CacheShape.ENTRIES_PER_PAGE, count - first);
    MemorySegment.copy(entries, first, page, Page.LONG, 0, length);
    page.asSlice((long) length * Long.BYTES).fill((byte) 0);
  }
}
