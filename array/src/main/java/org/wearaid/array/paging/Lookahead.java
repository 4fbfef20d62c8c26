package org.wearaid.array.paging;

import java.util.HashMap;
import java.util.Map;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.map.PageMap;
import org.wearaid.array.stripe.LossEvidence;
import org.wearaid.array.stripe.Stripes;

/**
 * Reads leaves for one who goes through addresses in turn, many at a time, and tries again at those
 * that fail. Owned by the loop's lock.
 */
public final class Lookahead {
  private final Stripes stripes;
  private final PageMap map;
  private final int mostLeaves;

  /** For the leaves that the last reading failed at, by the entry of their stored page. */
  private Map<Long, LossEvidence> failed = Map.of();

  private @Nullable LeafHold hold;
  private boolean isReading;

  public Lookahead(Stripes stripes, PageMap map, int mostLeaves) {
    this.stripes = stripes;
    this.map = map;
    this.mostLeaves = mostLeaves;
  }

  /**
   * Asks for an address that is not at hand, unless a reading is under way or the last has only
   * just failed. The loop is woken when that ends.
   *
   * @param next the addresses that will be wanted after it
   */
  public void fetch(long address, LongStream next) {
    if (!isReady(address)) {
      return;
    }
    release();
    LeafHold fresh = new LeafHold(stripes, map);
    fresh.add(address);
    next.limit(mostLeaves - 1L).forEachOrdered(fresh::add);
    hold = fresh;
    isReading = true;
    fresh.whenReady(() -> ended(fresh));
  }

  private void ended(LeafHold reading) {
    if (reading != hold) {
      return;
    }
    isReading = false;
    Map<Long, LossEvidence> earlier = failed;
    failed = new HashMap<>();
    reading
        .failures()
        .forEach(
            (leaf, verdict) -> {
              long entry = map.leaves().tree().entry(0, leaf);
              LossEvidence evidence =
                  earlier.getOrDefault(entry, new LossEvidence(stripes.roster().clock()));
              evidence.add(verdict);
              failed.put(entry, evidence);
            });
  }

  /**
   * The same for one who cannot go on without the address. Once its leaf has proved to be beyond
   * repair, that is given up, which brings the address to hand.
   */
  public void insist(long address, LongStream next) {
    LossEvidence evidence = evidence(address);
    long leaf = PageMap.leafOf(address);
    if (evidence != null && evidence.isConclusive()) {
      map.giveUp(leaf);
      // Bringing it into memory lists its pages.
      var _ = map.entry(address);
      stripes
          .roster()
          .events()
          .trouble(
              LeafHold.describe(map, leaf, 1)
                  + " is damaged beyond repair, and its pages are lost");
      stripes.loop().wake();
      return;
    }
    if (evidence != null && isReady(address)) {
      stripes.roster().stall().note(LeafHold.describe(map, leaf, 1) + " cannot be read");
    }
    fetch(address, next);
  }

  /**
   * What is known against the leaf of an address that is not at hand; null unless it has failed.
   */
  public @Nullable LossEvidence evidence(long address) {
    return failed.isEmpty()
        ? null
        : failed.get(map.leaves().tree().entry(0, PageMap.leafOf(address)));
  }

  /** Whether {@link #fetch} would start a reading. */
  public boolean isReady(long address) {
    LossEvidence evidence = evidence(address);
    return !isReading && (evidence == null || evidence.isDue());
  }

  public boolean isReading() {
    return isReading;
  }

  public void release() {
    if (hold != null) {
      hold.release();
      hold = null;
      isReading = false;
    }
  }
}
