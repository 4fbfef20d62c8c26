package org.wearaid.array.tier.admit;

import org.wearaid.model.tier.MixedArray;
import org.wearaid.model.tier.TierLoad;

/**
 * Follows the sample whose setting promises the least latency over life within the latency target
 * (Eq. 1). Its time is counted in turns: as many pages requested as the cache holds. For one
 * thread.
 *
 * <p>A setting is judged by what it would add to the cache's own history, so wear that one tier has
 * taken is made up for on the other, and latency that was saved can be spent.
 */
final class Tuner {
  private static final int CHOICES_IN_A_TURN = 32;
  private static final int FEWEST_PAGES_TO_A_CHOICE = 64;

  /** Assumed: the turns after which the past counts 1/e in the samples, and in the history. */
  private static final double RECENT_TURNS = 8;

  private static final double HISTORY_TURNS = 128;

  /**
   * How long the recent workload is assumed to go on, in lengths of the history. The near horizon
   * alone would never leave a setting for a far better one that is worse half way there.
   */
  private static final double NEAR_HORIZON = 1;

  private static final double FAR_HORIZON = 16;

  /**
   * By what factor a setting must win at the far horizon. Without it, the samples' noise loses to
   * LRU where the working set keeps moving. Fitted, with the horizons, on made-up workloads.
   */
  private static final double FAR_MARGIN = 1.5;

  /** Keeps rounding from carrying the mean past the target. */
  private static final double TARGET_SHARE = 1 - 1e-9;

  private static final TierLoad READ_MISS = new TierLoad(0, 1, 0, 0, 0, 0);
  private static final TierLoad BYPASSED_WRITE = new TierLoad(0, 0, 0, 0, 1, 0);

  private final Samples samples;
  private final FadingLoad recent;
  private final FadingLoad history;
  private final int cachePages;

  /**
   * The wear of filling the cache once, taken as spent. Without it the first fills look infinitely
   * dear, and a cache that starts cold never learns that they pay.
   */
  private final TierLoad firstFill;

  private double targetMillis;
  private MixedArray array;
  private Thresholds thresholds;
  private boolean writesThrough;
  private long pagesSinceChoice;
  private long pagesToHold;

  Tuner(Samples samples, Gate gate, int cachePages, MixedArray array, double targetMillis) {
    this.samples = samples;
    this.recent = new FadingLoad(gate);
    this.history = new FadingLoad(gate);
    this.cachePages = cachePages;

    this.firstFill = new TierLoad(0, 0, 1, 0, 0, 1).times((double) cachePages * Gate.PAGE_BYTES);
    this.array = array;
    this.thresholds = admitAll();
    aimAt(targetMillis);
  }

  void aimAt(double millis) {
    targetMillis = millis * TARGET_SHARE;
  }

  private Thresholds admitAll() {
    return samples.setting(0);
  }

  Thresholds thresholds() {
    return thresholds;
  }

  void measured(MixedArray now) {
    array = now;
  }

  void writesThrough(boolean through) {
    writesThrough = through;
  }

  private TierLoad asServed(TierLoad load) {
    return writesThrough ? load.writtenThrough() : load;
  }

  void resume(Thresholds saved) {
    thresholds = saved;
    pagesToHold = cachePages;
  }

  void trim(long firstPage, long pageCount) {
    samples.trim(firstPage, pageCount);
  }

  /** The thresholds for this request: all is admitted while the mean has no room for its misses. */
  Thresholds request(boolean write, long firstPage, int pageCount, long sizeBytes, double draw) {
    if (pagesSinceChoice >= Math.max(FEWEST_PAGES_TO_A_CHOICE, cachePages / CHOICES_IN_A_TURN)) {
      advance();
    }
    pagesSinceChoice += pageCount;
    samples.request(write, firstPage, pageCount, sizeBytes, draw);
    TierLoad atWorst =
        history
            .get()
            .plus((double) pageCount * Gate.PAGE_BYTES, write ? BYPASSED_WRITE : READ_MISS);
    return array.latencyMillis(asServed(atWorst)) <= targetMillis ? thresholds : admitAll();
  }

  private void advance() {
    double turns = (double) pagesSinceChoice / cachePages;
    double keptShare = StrictMath.exp(-turns / RECENT_TURNS);
    samples.advance(keptShare);
    recent.advance(keptShare);
    history.advance(StrictMath.exp(-turns / HISTORY_TURNS));
    pagesToHold = Math.max(0, pagesToHold - pagesSinceChoice);
    pagesSinceChoice = 0;
    if (pagesToHold == 0) {
      thresholds = best();
    }
  }

  private Thresholds best() {
    Thresholds best = admitAll();
    double least = Double.POSITIVE_INFINITY;
    for (int sample = 0; sample < samples.count(); sample++) {
      double cost = cost(sample);
      if (cost < least) {
        least = cost;
        best = samples.setting(sample);
      }
    }
    return best;
  }

  private double cost(int sample) {
    return Math.min(cost(sample, NEAR_HORIZON), FAR_MARGIN * cost(sample, FAR_HORIZON));
  }

  /** For each byte. It is infinite for a setting that would miss the target. */
  private double cost(int sample, double horizon) {
    TierLoad actual = recent.get();
    TierLoad past = asServed(history.get()).plus(1, firstFill);
    double aheadBytes = Math.max(horizon * past.bytes(), firstFill.fills());
    TierLoad ahead = asServed(samples.estimate(sample, actual));
    TierLoad whole = past.plus(aheadBytes / actual.bytes(), ahead);
    return array.latencyMillis(whole) <= targetMillis
        ? array.latencyOverLife(whole) / whole.bytes()
        : Double.POSITIVE_INFINITY;
  }
}
