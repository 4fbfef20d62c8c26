package org.wearaid.array.tier;

import java.io.IOException;
import java.util.List;
import org.wearaid.array.format.CacheShape;
import org.wearaid.array.format.CacheTuning;
import org.wearaid.array.format.Range;
import org.wearaid.model.tier.CacheMode;

/** Looks at the settings and at the cache's health now and then. Owned by the serial. */
final class Inspector {
  private static final int MOST_LOST_RANGES = 64;
  private static final int MOST_PAGES_OF_A_RANGE = 256;

  private final Parts parts;
  private final CacheShape shape;
  private boolean hasReportedFault;
  private boolean hasReportedLoneliness;

  Inspector(Parts parts) {
    this.parts = parts;
    this.shape = CacheShape.of(parts.cache.spec());
  }

  void look() {
    Layer cache = parts.cache;
    CacheTuning tuning = parts.main.underLock(() -> parts.main.labels().extensions().cache());
    parts.mode = tuning.mode();
    parts.steering.follow(tuning, parts.writesBack());
    IOException problem = cache.problem();
    if (problem != null) {
      parts.shelf.giveUp(problem);
    }
    List<Range> lost =
        cache.underLock(
            () -> {
              cache.watchdog().setExpendable(!parts.pact.isReliedOn());
              return cache.log().map().lost().ranges(MOST_LOST_RANGES);
            });
    for (Range range : parts.isWritable && !parts.isStopping ? lost : List.<Range>of()) {
      for (int i = 0; i < Math.min(range.pageCount(), MOST_PAGES_OF_A_RANGE); i++) {
        replace(range.firstAddress() + i);
      }
    }
    report();
  }

  /** Of a page of the cache's volume that gives errors. */
  private void replace(long page) {
    long slot = page - shape.pageOfSlot(0);
    if (slot < 0 && page >= shape.pageOfTable(0)) {
      parts.shelf.storeTablePage((int) (page - shape.pageOfTable(0)));
    } else if (parts.shelf.keepsCopies() && page >= shape.pageOfCopy(0, 0)) {
      parts.shelf.storeCopies((int) ((page - shape.pageOfCopy(0, 0)) % shape.tablePages()));
    } else if (slot >= 0 && slot < shape.slotCount()) {
      switch (parts.slots.state((int) slot)) {
        case CLEAN -> parts.shelf.drop((int) slot);
        case DIRTY -> parts.evictor.hurry((int) slot);
        case FREE, FILLING, DESCENDING -> {}
      }
    }
  }

  private void report() {
    IOException fault = parts.shelf.fault();
    if (fault != null && !hasReportedFault && !parts.isLeaving) {
      hasReportedFault = true;
      parts.trouble("the cache is drained and bypassed: " + fault.getMessage());
    }
    boolean isLonely =
        parts.admits()
            && parts.mode == CacheMode.AUTO
            && parts.cache.roster().lostSlots() != 0
            && !parts.writesBack();
    if (isLonely && !hasReportedLoneliness) {
      parts.trouble("the cache has no redundancy left, so it is drained and writes go through");
    }
    hasReportedLoneliness = isLonely;
  }
}
