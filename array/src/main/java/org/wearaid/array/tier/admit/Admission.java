package org.wearaid.array.tier.admit;

import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;
import org.wearaid.model.tier.MixedArray;
import org.wearaid.model.tier.TierLoad;

/**
 * Decides for one cache which misses enter it. Announce each request, then report each of its pages
 * as a hit or a miss before the next request. Pages have 4 KiB, and numbers from 0. For one thread
 * at a time.
 */
public final class Admission {
  final Gate gate;

  private final AdmitPolicy policy;
  private final RandomGenerator random;
  private final Thresholds fixed;
  private final @Nullable Tuner tuner;

  private Admission(
      AdmitPolicy policy,
      Gate gate,
      RandomGenerator random,
      Thresholds fixed,
      @Nullable Tuner tuner) {
    this.policy = policy;
    this.gate = gate;
    this.random = random;
    this.fixed = fixed;
    this.tuner = tuner;
  }

  /** Keeps to its thresholds, whatever latency comes of them. */
  public static Admission fixed(
      AdmitPolicy policy, int cachePages, Thresholds thresholds, RandomGenerator random) {
    policy.check(thresholds);
    return new Admission(policy, new Gate(policy, cachePages), random, thresholds, null);
  }

  /**
   * Starts as LRU and adapts. If reads of the storage and writes to the cache are both within the
   * target, so is the mean latency, at every moment.
   */
  public static Admission adaptive(
      AdmitPolicy policy,
      int cachePages,
      MixedArray array,
      double targetMillis,
      RandomGenerator random) {
    if (!(targetMillis > 0)) {
      throw new IllegalArgumentException("give a latency target above 0");
    }
    Gate gate = new Gate(policy, cachePages);
    Tuner tuner =
        policy == AdmitPolicy.LRU
            ? null
            : new Tuner(
                new Samples(policy, cachePages, random.nextLong()),
                gate,
                cachePages,
                array,
                targetMillis);
    return new Admission(policy, gate, random, policy.candidates().getFirst(), tuner);
  }

  /** Announces a read or write, which touches these pages. */
  public void request(boolean write, long firstPage, int pageCount, long sizeBytes) {
    double draw = random.nextDouble();
    Thresholds thresholds =
        tuner == null ? fixed : tuner.request(write, firstPage, pageCount, sizeBytes, draw);
    gate.begin(thresholds, write, sizeBytes, draw);
  }

  /** A page of the request is in the cache, which serves it. */
  public void hit(boolean wasDirty) {
    gate.hit(wasDirty);
  }

  /** A page of the request is not in the cache. Returns whether it is to enter. */
  public boolean miss(long page) {
    return gate.miss(page);
  }

  public void trim(long firstPage, long pageCount) {
    if (tuner != null) {
      tuner.trim(firstPage, pageCount);
    }
  }

  /** The tiers' latency, wear and write amplification from now on. Fixed thresholds ignore it. */
  public void measured(MixedArray array) {
    if (tuner != null) {
      tuner.measured(array);
    }
  }

  /** The latency target from now on. Fixed thresholds ignore it. */
  public void aimAt(double targetMillis) {
    if (tuner != null) {
      tuner.aimAt(targetMillis);
    }
  }

  /** Whether to judge settings as for a cache that passes every write on to the storage. */
  public void writesThrough(boolean through) {
    if (tuner != null) {
      tuner.writesThrough(through);
    }
  }

  public Thresholds thresholds() {
    return tuner == null ? fixed : tuner.thresholds();
  }

  /** Takes up saved {@link #thresholds} while the samples warm up. Fixed ones ignore it. */
  public void resume(Thresholds saved) {
    policy.check(saved);
    if (tuner != null) {
      tuner.resume(saved);
    }
  }

  /** Where the pages have gone since the start. A page that is dirty counts as written back. */
  public TierLoad load() {
    return gate.load();
  }
}
