package org.wearaid.array.tier.admit;

import java.util.List;
import org.wearaid.model.tier.TierLoad;

/**
 * A small cache for each candidate setting. All see the same pages, chosen by hash, and the same
 * draws, so that they differ by their settings and not by luck. For one thread.
 */
final class Samples {
  /** A sample is this many times smaller than the cache, within the bounds below. All assumed. */
  private static final int SCALE = 32;

  private static final int FEWEST_PAGES = 32;
  private static final int MOST_PAGES = 1024;

  private record Sample(Thresholds setting, Gate gate, PageCache cache, FadingLoad recent) {}

  private final Sample[] samples;
  private final double sampledShare;
  private final long hashLimit;
  private final long salt;

  Samples(AdmitPolicy policy, int cachePages, long salt) {
    int pages = Math.min(cachePages, Math.clamp(cachePages / SCALE, FEWEST_PAGES, MOST_PAGES));
    List<Thresholds> settings = policy.candidates();
    this.samples = new Sample[settings.size()];
    for (int i = 0; i < samples.length; i++) {
      Gate gate = new Gate(policy, pages);
      samples[i] = new Sample(settings.get(i), gate, new PageCache(pages), new FadingLoad(gate));
    }
    this.sampledShare = (double) pages / cachePages;
    this.hashLimit = (long) (sampledShare * Long.MAX_VALUE);
    this.salt = salt;
  }

  private boolean isSampled(long page) {
    long hash = (page + salt) * LruPages.GOLDEN_RATIO;
    return ((hash ^ (hash >>> Integer.SIZE)) * LruPages.GOLDEN_RATIO) >>> 1 <= hashLimit;
  }

  void request(boolean write, long firstPage, int pageCount, long sizeBytes, double draw) {
    for (long page = firstPage; page < firstPage + pageCount; page++) {
      if (isSampled(page)) {
        for (Sample sample : samples) {
          sample.gate.begin(sample.setting, write, sizeBytes, draw);
          sample.cache.access(sample.gate, page);
        }
      }
    }
  }

  void trim(long firstPage, long pageCount) {
    if (pageCount > (long) SCALE * MOST_PAGES) {
      trimAll(firstPage, pageCount);
      return;
    }
    for (long page = firstPage; page < firstPage + pageCount; page++) {
      if (isSampled(page)) {
        trimAll(page, 1);
      }
    }
  }

  private void trimAll(long firstPage, long pageCount) {
    for (Sample sample : samples) {
      sample.cache.trim(firstPage, pageCount);
    }
  }

  void advance(double keptShare) {
    for (Sample sample : samples) {
      sample.recent.advance(keptShare);
    }
  }

  int count() {
    return samples.length;
  }

  Thresholds setting(int sample) {
    return samples[sample].setting;
  }

  /**
   * Where the cache's recent load would have gone under a sample's setting. Only misses are scaled
   * up and the rest is taken to hit, so that one very hot page, sampled or not, misleads nobody.
   */
  TierLoad estimate(int sample, TierLoad actual) {
    TierLoad scaled = samples[sample].recent.get().times(1 / sampledShare);
    double readMisses = Math.min(scaled.readMisses(), actual.reads());
    double bypassed = Math.min(scaled.bypassedWrites(), actual.writes());
    double cached = actual.writes() - bypassed;
    return new TierLoad(
        actual.reads() - readMisses,
        readMisses,
        Math.min(scaled.fills(), readMisses),
        cached,
        bypassed,
        Math.min(scaled.writeBacks(), cached));
  }
}
