package org.wearaid.array.tier;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.BitSet;
import org.wearaid.array.agent.Driver;
import org.wearaid.array.agent.Futures;
import org.wearaid.array.format.CacheShape;
import org.wearaid.array.format.Page;
import org.wearaid.block.Clock;

/**
 * Reads a cache's table, and takes what it cannot read from a copy. On the opening thread. It
 * changes nothing.
 */
final class TableReader {
  private static final int PAGES_PER_READ = 256;
  private static final int PER_PAGE = CacheShape.ENTRIES_PER_PAGE;

  /** The pauses double, and come to about three seconds. */
  private static final long FIRST_PAUSE_NANOS = 100_000_000;

  private static final int MOST_RETRIES = 5;

  /**
   * The stored table.
   *
   * @param unreadable its pages that no copy gave either, and whose entries are left 0
   * @param faulty its pages that must be written anew, with their copies
   */
  record Table(
      @SuppressWarnings("ArrayRecordComponent") long[] entries, BitSet unreadable, BitSet faulty) {}

  /** Takes a page of the table or of a copy, which is valid only during the call. */
  private interface Sink {
    void accept(int index, MemorySegment page);
  }

  private final Layer cache;
  private final Driver driver;
  private final Clock clock;
  private final CacheShape shape;
  private final MemorySegment buffer =
      Arena.ofAuto().allocate(PAGES_PER_READ * Page.BYTES, Page.BYTES);

  TableReader(Layer cache, Driver driver, Clock clock, CacheShape shape) {
    this.cache = cache;
    this.driver = driver;
    this.clock = clock;
    this.shape = shape;
  }

  /** {@code isWarm} is whether clean pages count, which no copy names. */
  Table read(boolean hasCopies, boolean isWarm) {
    long[] entries = new long[shape.tablePages() * PER_PAGE];
    Sink store =
        (index, page) ->
            MemorySegment.copy(page, Page.LONG, 0, entries, index * PER_PAGE, PER_PAGE);
    BitSet missing = allPages();
    readInto(store, shape.pageOfTable(0), missing);
    BitSet faulty = (BitSet) missing.clone();
    BitSet unreadable = (BitSet) missing.clone();
    int copyCount = hasCopies ? shape.copyCount() : 0;
    for (int retry = 0; !missing.isEmpty(); retry++) {
      for (int copy = 0; copy < copyCount; copy++) {
        readInto(store, shape.pageOfCopy(copy, 0), unreadable);
      }
      if (retry == MOST_RETRIES || (unreadable.isEmpty() && !isWarm)) {
        break;
      }
      pause(FIRST_PAUSE_NANOS << retry);
      readInto(store, shape.pageOfTable(0), missing);
      unreadable.and(missing);
    }
    for (int copy = 0; copy < copyCount; copy++) {
      BitSet unread = allPages();
      Sink compare = (i, page) -> faulty.set(i, faulty.get(i) || !isCopy(page, entries, i));
      readInto(compare, shape.pageOfCopy(copy, 0), unread);
      faulty.or(unread);
    }
    return new Table(entries, unreadable, faulty);
  }

  private static boolean isCopy(MemorySegment page, long[] entries, int index) {
    for (int i = 0; i < PER_PAGE; i++) {
      if (page.getAtIndex(Page.LONG, i) != CacheShape.inCopy(entries[index * PER_PAGE + i])) {
        return false;
      }
    }
    return true;
  }

  private BitSet allPages() {
    BitSet all = new BitSet();
    all.set(0, shape.tablePages());
    return all;
  }

  /** Clears the bit of each page that it could read. */
  private void readInto(Sink sink, long firstPage, BitSet wanted) {
    for (int first = wanted.nextSetBit(0); first >= 0; ) {
      int count = Math.min(PAGES_PER_READ, wanted.nextClearBit(first) - first);
      boolean isWhole = read(firstPage + first, Page.span(buffer, 0, count));
      for (int i = 0; i < count; i++) {
        if (isWhole || (count > 1 && read(firstPage + first + i, Page.at(buffer, i)))) {
          sink.accept(first + i, Page.at(buffer, i));
          wanted.clear(first + i);
        }
      }
      first = wanted.nextSetBit(first + count);
    }
  }

  private boolean read(long page, MemorySegment target) {
    return driver
        .await(Futures.of(done -> cache.reader().read(page * Page.BYTES, target, done)))
        .isEmpty();
  }

  private void pause(long nanos) {
    long startNanos = clock.nanoTime();
    driver.await(cache.loop().when(() -> clock.nanoTime() - startNanos >= nanos));
  }
}
