package org.wearaid.array.paging;

import java.io.IOException;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.map.PageMap;
import org.wearaid.array.stripe.Stripes;

/**
 * Reads leaves for one who goes through addresses in turn, many at a time. Owned by the loop's
 * lock.
 */
public final class Lookahead {
  private final Stripes stripes;
  private final PageMap map;
  private final int mostLeaves;
  private @Nullable LeafHold hold;
  private long failedLeaf = -1;

  public Lookahead(Stripes stripes, PageMap map, int mostLeaves) {
    this.stripes = stripes;
    this.map = map;
    this.mostLeaves = mostLeaves;
  }

  /**
   * Asks for an address that is not at hand, unless a reading is under way. The loop is woken when
   * that ends.
   *
   * @param next the addresses that will be wanted after it
   * @throws IOException if it has been read twice, and cannot be had
   */
  public void fetch(long address, LongStream next) throws IOException {
    if (isReading()) {
      return;
    }
    IOException failure = hold == null ? null : hold.failure(address);
    release();
    if (failure != null && failedLeaf == PageMap.leafOf(address)) {
      throw failure;
    }
    failedLeaf = failure == null ? -1 : PageMap.leafOf(address);
    LeafHold fresh = new LeafHold(stripes, map);
    fresh.add(address);
    next.limit(mostLeaves - 1L).forEachOrdered(fresh::add);
    fresh.whenReady(() -> {});
    hold = fresh;
  }

  public boolean isReading() {
    return hold != null && !hold.isReady();
  }

  public void release() {
    if (hold != null) {
      hold.release();
      hold = null;
    }
  }
}
