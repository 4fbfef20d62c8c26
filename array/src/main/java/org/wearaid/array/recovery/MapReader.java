package org.wearaid.array.recovery;

import java.io.IOException;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.stream.LongStream;
import org.wearaid.array.agent.Loop;
import org.wearaid.array.map.PageMap;
import org.wearaid.array.paging.LeafHold;
import org.wearaid.array.stripe.ReadVerdict;

/** Brings in leaves of the map for the opening thread, which may wait for them. */
final class MapReader implements AutoCloseable {
  private static final int LEAVES_READ_AHEAD = 512;

  /** Marking a page as lost takes time and memory, and this many are 1 TiB. */
  private static final long MOST_PAGES_MARKED_LOST = 1L << 28;

  /** Is given a stretch of addresses within one leaf, which is at hand. */
  @FunctionalInterface
  interface Stretch {
    void visit(long firstAddress, long endAddress) throws IOException;
  }

  private final Site site;
  private final PageMap map;
  private final Loop loop;
  private LeafHold hold;

  MapReader(Site site) {
    this.site = site;
    this.map = site.map();
    this.loop = site.stripes().loop();
    this.hold = new LeafHold(site.stripes(), map);
  }

  /** Returns once an address is at hand. */
  void reach(long address, Supplier<LongStream> next) throws IOException {
    if (map.isAtHand(address)) {
      return;
    }
    ReadVerdict verdict = site.persist(() -> read(address, next.get()));
    if (verdict != ReadVerdict.FOUND) {
      String what = LeafHold.describe(map, PageMap.leafOf(address), 1);
      site.damage().requireAnswers(verdict, what);
      if (verdict == ReadVerdict.DAMAGED) {
        site.damage().note(what + " is damaged beyond repair, and its pages are lost");
        map.giveUp(PageMap.leafOf(address));
      } else {
        giveUp(PageMap.leafOf(address), 1);
      }
    }
  }

  private ReadVerdict read(long address, LongStream next) {
    LeafHold fresh = new LeafHold(site.stripes(), map);
    synchronized (loop.lock()) {
      hold.release();
      hold = fresh;
      fresh.add(address);
      next.limit(LEAVES_READ_AHEAD - 1L).forEachOrdered(fresh::add);
    }
    CompletableFuture<Boolean> ready = new CompletableFuture<>();
    fresh.read(() -> ready.complete(true));
    site.driver().await(ready);
    return fresh.failures().getOrDefault(PageMap.leafOf(address), ReadVerdict.FOUND);
  }

  /** Visits a stretch, as far as the volume goes, and if asked only where leaves are in use. */
  void forEachLeaf(long firstAddress, long pageCount, boolean usedOnly, Stretch action)
      throws IOException {
    long end = Math.min(map.pageCount(), firstAddress + pageCount);
    for (long at = firstAddress; at < end; at = map.endOfLeaf(at)) {
      at = usedOnly ? map.skipUnmapped(at) : at;
      long first = at;
      if (first < end) {
        reach(first, () -> map.usedLeaves(first, end));
        action.visit(first, Math.min(end, map.endOfLeaf(first)));
      }
    }
  }

  /** Reports leaves whose places are lost. If the opening goes on, their pages are lost too. */
  void giveUp(long firstLeaf, long leafCount) throws IOException {
    site.damage()
        .report(LeafHold.describe(map, firstLeaf, leafCount) + " is damaged beyond repair");
    long endLeaf = Math.min(PageMap.leafCount(map.pageCount()), firstLeaf + leafCount);
    if (PageMap.firstAddressOf(endLeaf - firstLeaf) > MOST_PAGES_MARKED_LOST) {
      throw new IOException("too much of the map is damaged to salvage the array");
    }
    LongStream.range(firstLeaf, endLeaf).forEach(map::giveUp);
  }

  @Override
  public void close() {
    hold.release();
  }
}
