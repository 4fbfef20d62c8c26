package org.wearaid.array.tier;

import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.agent.Driver;
import org.wearaid.array.agent.Futures;
import org.wearaid.array.format.CacheHeader;
import org.wearaid.array.format.CacheLink;
import org.wearaid.array.format.CacheShape;
import org.wearaid.array.format.Page;
import org.wearaid.block.Clock;

/**
 * Fills empty slots from a cache's volume, on the opening thread.
 *
 * <p>Dirty pages count if the main tier relies on the cache. Clean ones count only if it is exactly
 * as the cache's header last saw it, since nothing orders their changes across the two tiers.
 */
record Loader(
    Layer main, Layer cache, Driver driver, Clock clock, CacheShape shape, boolean isSalvaging) {
  private static final String UNREADABLE_TABLE = "part of its table of pages cannot be read";

  /**
   * What was found beside the slots.
   *
   * @param outdated the slots that hold a page which does not count
   * @param faulty the pages of the table that must be written anew, with their copies
   * @param inCopies the slots that the other pages' copies call dirty; null if there are no copies
   */
  record Found(
      @Nullable CacheHeader header, BitSet outdated, BitSet faulty, @Nullable BitSet inCopies) {}

  /** {@code stamp} is null if the main tier has changed since its checkpoint. */
  Found load(Slots slots, boolean isReliedOn, @Nullable Long stamp) throws IOException {
    CacheHeader header = readHeader();
    boolean isWarm = header != null && stamp != null && header.stamp() == stamp;
    CacheLink link = cache.link();
    boolean hasCopies = link != null && link.hasTableCopies();
    TableReader.Table table = new TableReader(cache, driver, clock, shape).read(hasCopies, isWarm);
    if (isReliedOn && !table.unreadable().isEmpty()) {
      doWithoutEntries();
    }
    long[] entries = table.entries();
    int count = hasCopies ? slots.usableCount() : slots.count();
    int oldest = header == null ? 0 : Math.floorMod(header.nextSlot(), count);
    slots.goOnAt(oldest);
    BitSet outdated = new BitSet();
    BitSet inCopies = new BitSet();
    for (int i = 0; i < count; i++) {
      int slot = (oldest + i) % count;
      inCopies.set(slot, CacheShape.isDirty(entries[slot]));
      if (cache.isUnmapped(shape.pageOfSlot(slot), driver)) {
        continue;
      }
      long address = CacheShape.address(entries[slot]);
      boolean isDirty = CacheShape.isDirty(entries[slot]);
      if (address < 0
          || address >= main.spec().volumePages()
          || !(isDirty ? isReliedOn : isWarm)
          || slots.find(address) != Slots.NONE) {
        outdated.set(slot);
      } else {
        slots.put(slot, address, isDirty ? Slots.State.DIRTY : Slots.State.CLEAN);
        if (isDirty && main.isKnownAsZero(address)) {
          slots.markNovel(slot);
        }
      }
    }
    return new Found(header, outdated, table.faulty(), hasCopies ? inCopies : null);
  }

  private @Nullable CacheHeader readHeader() {
    MemorySegment page = Arena.ofAuto().allocate(Page.BYTES, Page.BYTES);
    return driver.await(Futures.of(done -> cache.reader().read(0, page, done))).isEmpty()
        ? CacheHeader.decode(page, cache.spec().id())
        : null;
  }

  /** The refusal changes nothing, so a later opening finds all that the drives then return. */
  private void doWithoutEntries() throws IOException {
    if (!isSalvaging) {
      throw new IOException(UNREADABLE_TABLE);
    }
    main.stale().doubtAll("in the cache, " + UNREADABLE_TABLE);
    main.roster()
        .events()
        .trouble("pages that only the cache had may show older content: " + UNREADABLE_TABLE);
  }
}
