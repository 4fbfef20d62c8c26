package org.wearaid.array.tier;

import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.agent.Driver;
import org.wearaid.array.agent.Futures;
import org.wearaid.array.format.CacheHeader;
import org.wearaid.array.format.CacheShape;
import org.wearaid.array.format.Page;

/**
 * Fills empty slots from a cache's volume, on the opening thread.
 *
 * <p>Dirty pages count if the main tier relies on the cache. Clean ones count only if it is exactly
 * as the cache's header last saw it, since nothing orders their changes across the two tiers.
 */
record Loader(Layer main, Layer cache, Driver driver, CacheShape shape, boolean isSalvaging) {
  private static final int PAGES_PER_READ = 256;
  private static final String DAMAGED_TABLE = "its table of pages is damaged beyond repair";

  /**
   * What was found beside the slots.
   *
   * @param outdated the slots that hold a page which does not count
   */
  record Found(@Nullable CacheHeader header, BitSet outdated) {}

  /** {@code stamp} is null if the main tier has changed since its checkpoint. */
  Found load(Slots slots, boolean isReliedOn, @Nullable Long stamp) throws IOException {
    MemorySegment buffer = Arena.ofAuto().allocate(PAGES_PER_READ * Page.BYTES, Page.BYTES);
    CacheHeader header =
        read(0, Page.at(buffer, 0))
            ? CacheHeader.decode(Page.at(buffer, 0), cache.spec().id())
            : null;
    boolean isWarm = header != null && stamp != null && header.stamp() == stamp;
    long[] entries = readTable(buffer, isReliedOn);
    int oldest = header == null ? 0 : Math.floorMod(header.nextSlot(), slots.count());
    slots.goOnAt(oldest);
    BitSet outdated = new BitSet();
    for (int i = 0; i < slots.count(); i++) {
      int slot = (oldest + i) % slots.count();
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
    return new Found(header, outdated);
  }

  private long[] readTable(MemorySegment buffer, boolean isReliedOn) throws IOException {
    boolean isDamaged = false;
    long[] entries = new long[shape.tablePages() * CacheShape.ENTRIES_PER_PAGE];
    for (int first = 0; first < shape.tablePages(); first += PAGES_PER_READ) {
      int count = Math.min(PAGES_PER_READ, shape.tablePages() - first);
      MemorySegment pages = Page.span(buffer, 0, count);
      boolean isWhole = read(shape.pageOfTable(first), pages);
      for (int i = 0; i < count && !isWhole; i++) {
        if (!read(shape.pageOfTable(first + i), Page.at(pages, i))) {
          if (isReliedOn && !isSalvaging) {
            throw new IOException(DAMAGED_TABLE);
          }
          isDamaged = true;
          Page.at(pages, i).fill((byte) 0);
        }
      }
      int perPage = CacheShape.ENTRIES_PER_PAGE;
      MemorySegment.copy(pages, Page.LONG, 0, entries, first * perPage, count * perPage);
    }
    if (isDamaged && isReliedOn) {
      main.roster()
          .events()
          .trouble("pages that only the cache had may show older content: " + DAMAGED_TABLE);
    }
    return entries;
  }

  private boolean read(long page, MemorySegment target) {
    return driver
        .await(Futures.of(done -> cache.reader().read(page * Page.BYTES, target, done)))
        .isEmpty();
  }
}
