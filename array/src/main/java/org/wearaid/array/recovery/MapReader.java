package org.wearaid.array.recovery;

import java.io.IOException;
import java.util.function.Supplier;
import java.util.stream.LongStream;
import org.wearaid.array.agent.Loop;
import org.wearaid.array.map.PageMap;
import org.wearaid.array.paging.LeafHold;
import org.wearaid.array.paging.Lookahead;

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
  private final Lookahead lookahead;

  MapReader(Site site) {
    this.site = site;
    this.map = site.map();
    this.loop = site.stripes().loop();
    this.lookahead = new Lookahead(site.stripes(), map, LEAVES_READ_AHEAD);
  }

  /** Returns once an address is at hand. */
  void reach(long address, Supplier<LongStream> next) throws IOException {
    while (!map.isAtHand(address)) {
      try {
        synchronized (loop.lock()) {
          lookahead.fetch(address, next.get());
        }
      } catch (IOException _) {
        giveUp(PageMap.leafOf(address), 1);
      }
      site.driver().await(loop.when(() -> !lookahead.isReading()));
    }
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

  /** Reports leaves that are beyond repair. A salvage goes on with their pages lost. */
  void giveUp(long firstLeaf, long leafCount) throws IOException {
    site.damage().report(LeafHold.damageOf(map, firstLeaf, leafCount));
    long endLeaf = Math.min(PageMap.leafCount(map.pageCount()), firstLeaf + leafCount);
    if (PageMap.firstAddressOf(endLeaf - firstLeaf) > MOST_PAGES_MARKED_LOST) {
      throw new IOException("too much of the map is damaged to salvage the array");
    }
    LongStream.range(firstLeaf, endLeaf).forEach(map.leaves()::giveUp);
  }

  @Override
  public void close() {
    lookahead.release();
  }
}
