package org.wearaid.model.tier;

/**
 * A cache and the storage behind it. A life is counted in the load's spans of time, and is infinite
 * where nothing is written.
 */
public record MixedArray(Tier cache, Tier storage) {
  /** The mean over all bytes. No request waits for a fill or a write-back. */
  public double latencyMillis(TierLoad load) {
    return (load.readHits() * cache.readMillis()
            + load.readMisses() * storage.readMillis()
            + load.cachedWrites() * cache.writeMillis()
            + load.bypassedWrites() * storage.writeMillis())
        / load.bytes();
  }

  /** Eq. 4. */
  public double cacheLife(TierLoad load) {
    return cache.bytesLeft() / load.cacheWrites();
  }

  /** Eq. 4. */
  public double storageLife(TierLoad load) {
    return storage.bytesLeft() / load.storageWrites();
  }

  /** Eqs. 5 and 11. */
  public double life(TierLoad load) {
    return Math.min(cacheLife(load), storageLife(load));
  }

  /** What Eq. 1 minimises. */
  public double latencyOverLife(TierLoad load) {
    return latencyMillis(load) / life(load);
  }
}
