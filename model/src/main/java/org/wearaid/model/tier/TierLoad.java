package org.wearaid.model.tier;

/**
 * Where a workload goes, as the arrows of the paper's Figure 3, in bytes for some span of time.
 *
 * @param fills the read misses that are then written to the cache
 * @param cachedWrites the write hits, and the write misses that are admitted
 * @param writeBacks dirty data that goes down to the storage
 */
public record TierLoad(
    double readHits,
    double readMisses,
    double fills,
    double cachedWrites,
    double bypassedWrites,
    double writeBacks) {
  public static final TierLoad NONE = new TierLoad(0, 0, 0, 0, 0, 0);

  /**
   * Eqs. 2 and 3: a cache that admits every miss, and evicts as much as it admits.
   *
   * @param dirtyShare of what the cache holds
   */
  public static TierLoad ofLru(
      double reads, double writes, double readHitRate, double writeHitRate, double dirtyShare) {
    if (!(reads + writes > 0)) {
      throw new IllegalArgumentException("give a read rate or a write rate above 0");
    }
    if (Math.max(dirtyShare, Math.max(readHitRate, writeHitRate)) > 1) {
      throw new IllegalArgumentException("give hit rates and a dirty share of at most 100%");
    }
    double readMisses = reads * (1 - readHitRate);
    double evicted = readMisses + writes * (1 - writeHitRate);
    return new TierLoad(
        reads - readMisses, readMisses, readMisses, writes, 0, evicted * dirtyShare);
  }

  /** This, and so many times the other. */
  public TierLoad plus(double times, TierLoad other) {
    return new TierLoad(
        readHits + times * other.readHits,
        readMisses + times * other.readMisses,
        fills + times * other.fills,
        cachedWrites + times * other.cachedWrites,
        bypassedWrites + times * other.bypassedWrites,
        writeBacks + times * other.writeBacks);
  }

  public TierLoad times(double factor) {
    return NONE.plus(factor, this);
  }

  /** The same with a write-through cache: every write waits for the storage, and may fill too. */
  public TierLoad writtenThrough() {
    return new TierLoad(readHits, readMisses, cacheWrites(), 0, writes(), 0);
  }

  public double reads() {
    return readHits + readMisses;
  }

  public double writes() {
    return cachedWrites + bypassedWrites;
  }

  public double bytes() {
    return reads() + writes();
  }

  public double cacheWrites() {
    return fills + cachedWrites;
  }

  public double storageWrites() {
    return bypassedWrites + writeBacks;
  }
}
