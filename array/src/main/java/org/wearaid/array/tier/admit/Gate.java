package org.wearaid.array.tier.admit;

import org.jspecify.annotations.Nullable;
import org.wearaid.model.tier.TierLoad;

/** Applies a policy to one cache's misses, and counts where its pages go. For one thread. */
final class Gate {
  static final int PAGE_BYTES = 4096;

  private final AdmitPolicy policy;

  /** Pages that were turned away, marked with how often. It has as many as the cache. */
  private final @Nullable LruPages shadow;

  private boolean write;
  private boolean open;
  private double missesNeeded;
  private long readHits;
  private long readMisses;
  private long fills;
  private long cachedWrites;
  private long bypassedWrites;
  private long dirtied;

  Gate(AdmitPolicy policy, int cachePages) {
    this.policy = policy;
    this.shadow = policy == AdmitPolicy.HOTNESS ? new LruPages(cachePages) : null;
  }

  /**
   * Judges a request as a whole, since one that is split between the tiers waits for the slower.
   *
   * @param draw uniform from 0 to 1
   */
  void begin(Thresholds thresholds, boolean isWrite, long sizeBytes, double draw) {
    double threshold = isWrite ? thresholds.write() : thresholds.read();
    write = isWrite;
    missesNeeded = threshold;
    open =
        switch (policy) {
          case LRU -> true;
          case PROBABILITY, SPLIT -> draw < threshold;
          case SIZE -> sizeBytes <= threshold;
          case HOTNESS -> threshold <= 0;
        };
  }

  boolean isWrite() {
    return write;
  }

  void hit(boolean wasDirty) {
    if (write) {
      cachedWrites++;
      dirtied += wasDirty ? 0 : 1;
    } else {
      readHits++;
    }
  }

  boolean miss(long page) {
    boolean admitted = open || (shadow != null && isHot(shadow, page));
    int in = admitted ? 1 : 0;
    if (write) {
      cachedWrites += in;
      dirtied += in;
      bypassedWrites += 1 - in;
    } else {
      readMisses++;
      fills += in;
    }
    return admitted;
  }

  private boolean isHot(LruPages missed, long page) {
    int found = missed.find(page);
    int slot = found == LruPages.ABSENT ? missed.add(page) : found;
    if (missed.mark(slot) >= missesNeeded) {
      missed.remove(slot);
      return true;
    }
    missed.mark(slot, missed.mark(slot) + 1);
    missed.touch(slot);
    return false;
  }

  /**
   * Since the start. A write-back is charged when its page becomes dirty: otherwise a setting would
   * be blamed for its predecessor's pages, and a cache that is filling would seem to spare the
   * storage.
   */
  TierLoad load() {
    return new TierLoad(readHits, readMisses, fills, cachedWrites, bypassedWrites, dirtied)
        .times(PAGE_BYTES);
  }
}
