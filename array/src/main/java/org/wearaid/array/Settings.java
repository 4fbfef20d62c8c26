package org.wearaid.array;

import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.format.CacheTuning;
import org.wearaid.array.format.Care;
import org.wearaid.array.format.Extensions;
import org.wearaid.array.format.Geometry;
import org.wearaid.array.format.Tuning;
import org.wearaid.array.format.Warp;
import org.wearaid.array.tier.admit.AdmitPolicy;
import org.wearaid.array.tier.admit.Thresholds;
import org.wearaid.model.tier.CacheMode;
import org.wearaid.model.wear.DummyPattern;
import org.wearaid.model.wear.FsiControl;
import org.wearaid.model.wear.RetentionPolicy;

/**
 * What an operator may change on a running array, and what is kept in its labels. Immutable. Each
 * {@code with} method throws {@link IllegalArgumentException} with the allowed range.
 */
public final class Settings {
  public static final Settings DEFAULT = new Settings(Extensions.NONE);

  private static final Duration SHORTEST = Duration.ofSeconds(1);
  private static final Duration LONGEST = Duration.ofDays(36_500);

  private static final double MOST_DUMMY_RATIO = 100;
  private static final double MOST_SLOWDOWN = 1000;

  final Tuning tuning;
  private final Warp warp;
  private final Care care;
  private final CacheTuning cache;

  Settings(Extensions stored) {
    this(stored.tuning(), stored.warp(), stored.care(), stored.cache());
  }

  private Settings(Tuning tuning, Warp warp, Care care, CacheTuning cache) {
    this.tuning = tuning;
    this.warp = warp;
    this.care = care;
    this.cache = cache;
  }

  Extensions storedIn(Extensions others) {
    return others.with(tuning, warp, care, cache);
  }

  /** From the end of one scrub to the start of the next; null if none starts by itself. */
  public @Nullable Duration scrubInterval() {
    return duration(tuning.scrubIntervalMillis());
  }

  /** How long a member may keep the array waiting before it is failed; null for ever. */
  public @Nullable Duration memberTimeout() {
    return duration(tuning.memberTimeoutMillis());
  }

  /** The share of time that a rebuild or scrub takes while clients are busy. */
  public double repairShare() {
    return tuning.repairShare();
  }

  /** The failure separation interval; null if wear-outs are not kept apart. */
  public @Nullable Duration fsi() {
    return duration(warp.fsiMillis());
  }

  public FsiControl fsiControl() {
    return warp.control();
  }

  public DummyPattern dummyPattern() {
    return warp.pattern();
  }

  /** The most dummy bytes that a member gets for each other byte that is written to it. */
  public double dummyLimit() {
    return warp.dummyLimit();
  }

  /** The most by which writes are slowed after a wear-out: 1 for never, infinite for no limit. */
  public double slowdownLimit() {
    return warp.slowdownLimit();
  }

  /** The bytes that a member is rated to take, for those that do not tell their wear; or null. */
  public @Nullable Long enduranceBytes() {
    return warp.enduranceBytes() == 0 ? null : warp.enduranceBytes();
  }

  public RetentionPolicy retention() {
    return care.retention();
  }

  /** The parities that each vertical stripe gets: 1 or 2. */
  public int verticalParities() {
    return care.parities();
  }

  /** After how many unreadable pages a segment is rewritten; null for never. */
  public @Nullable Integer rewriteThreshold() {
    return care.rewritePages() == 0 ? null : care.rewritePages();
  }

  /**
   * The share of the ECC's strength at which emulated members write a page back; null if each keeps
   * its own. The array only stores it, for whoever holds the drives.
   */
  public @Nullable Double teccThreshold() {
    return care.teccMillionths() == Care.THEIR_OWN ? null : care.teccMillionths() / 1e6;
  }

  public AdmitPolicy cacheAdmit() {
    return cache.policy();
  }

  public CacheMode cacheMode() {
    return cache.mode();
  }

  /** What the cache admits misses by, in its policy's terms; null if that adapts. */
  public @Nullable Thresholds cacheThresholds() {
    return cache.fixed();
  }

  /** The mean latency that adapting keeps within, if it can; null if that follows the drives. */
  public @Nullable Duration cacheLatency() {
    return cache.targetMicros() == CacheTuning.RELATIVE_TARGET
        ? null
        : Duration.ofNanos(1000L * cache.targetMicros());
  }

  public Settings withScrubInterval(@Nullable Duration interval) {
    return with(
        new Tuning(millis(interval), tuning.memberTimeoutMillis(), tuning.repairMillionths()));
  }

  public Settings withMemberTimeout(@Nullable Duration timeout) {
    return with(
        new Tuning(tuning.scrubIntervalMillis(), millis(timeout), tuning.repairMillionths()));
  }

  public Settings withRepairShare(double share) {
    require(share >= 0.01 && share <= 1, "a share from 1% to 100%");
    int millionths = (int) Math.round(share * 1e6);
    return with(new Tuning(tuning.scrubIntervalMillis(), tuning.memberTimeoutMillis(), millionths));
  }

  public Settings withFsi(@Nullable Duration interval) {
    return with(warp.withFsi(millis(interval)));
  }

  public Settings withFsiControl(FsiControl control) {
    return with(warp.with(control));
  }

  public Settings withDummyPattern(DummyPattern pattern) {
    return with(warp.with(pattern));
  }

  public Settings withDummyLimit(double ratio) {
    require(ratio >= 0.01 && ratio <= MOST_DUMMY_RATIO, "a share from 1% to 10000%");
    return with(warp.withDummyLimit((int) Math.round(ratio * 1e6)));
  }

  public Settings withSlowdownLimit(double factor) {
    if (factor == Double.POSITIVE_INFINITY) {
      return with(warp.withSlowdownLimit(Warp.UNLIMITED));
    }
    require(factor >= 1 && factor <= MOST_SLOWDOWN, "a factor from 1 to 1000, or unlimited");
    return with(warp.withSlowdownLimit((int) Math.round(factor * 1e3)));
  }

  public Settings withEnduranceBytes(@Nullable Long bytes) {
    require(bytes == null || bytes >= Geometry.SMALLEST_MEMBER_BYTES, "a size from 64M, or off");
    return with(warp.withEndurance(bytes == null ? 0 : bytes));
  }

  public Settings withRetention(RetentionPolicy policy) {
    return with(care.with(policy));
  }

  public Settings withVerticalParities(int count) {
    require(count == 1 || count == 2, "1 or 2");
    return with(care.withParities(count));
  }

  public Settings withRewriteThreshold(@Nullable Integer pages) {
    require(
        pages == null || (pages >= 1 && pages <= Care.MOST_REWRITE_PAGES),
        "a number of pages from 1 to " + Care.MOST_REWRITE_PAGES + ", or off");
    return with(care.withRewritePages(pages == null ? 0 : pages));
  }

  public Settings withTeccThreshold(@Nullable Double share) {
    require(share == null || (share >= 0 && share <= 1), "a share from 0% to 100%");
    return with(care.withTecc(share == null ? Care.THEIR_OWN : (int) Math.round(share * 1e6)));
  }

  /** With null for thresholds, they adapt. */
  public Settings withCacheAdmit(AdmitPolicy policy, @Nullable Thresholds fixed) {
    if (fixed != null) {
      policy.check(fixed);
    }
    return with(new CacheTuning(policy, cache.mode(), fixed, cache.targetMicros()));
  }

  public Settings withCacheMode(CacheMode mode) {
    return with(new CacheTuning(cache.policy(), mode, cache.fixed(), cache.targetMicros()));
  }

  public Settings withCacheLatency(@Nullable Duration target) {
    require(
        target == null
            || (target.compareTo(Duration.ofNanos(1000)) >= 0
                && target.compareTo(Duration.ofSeconds(1)) <= 0),
        "a time from 1us to 1s");
    int micros =
        target == null ? CacheTuning.RELATIVE_TARGET : (int) Math.round(target.toNanos() / 1e3);
    return with(new CacheTuning(cache.policy(), cache.mode(), cache.fixed(), micros));
  }

  /** Those of the array that a cache is. It is drained rather than slowed, and rated otherwise. */
  Settings forCache() {
    return with(CacheTuning.DEFAULT).withSlowdownLimit(1).withEnduranceBytes(null);
  }

  private Settings with(CacheTuning other) {
    return new Settings(tuning, warp, care, other);
  }

  private Settings with(Tuning other) {
    return new Settings(other, warp, care, cache);
  }

  private Settings with(Warp other) {
    return new Settings(tuning, other, care, cache);
  }

  private Settings with(Care other) {
    return new Settings(tuning, warp, other, cache);
  }

  private static void require(boolean inRange, String range) {
    if (!inRange) {
      throw new IllegalArgumentException("give " + range);
    }
  }

  private static @Nullable Duration duration(long millis) {
    return millis == Tuning.OFF ? null : Duration.ofMillis(millis);
  }

  private static long millis(@Nullable Duration duration) {
    if (duration == null) {
      return Tuning.OFF;
    }
    if (duration.compareTo(SHORTEST) < 0 || duration.compareTo(LONGEST) > 0) {
      throw new IllegalArgumentException("give a duration from 1s to 100y, or off");
    }
    return duration.toMillis();
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Settings settings && parts().equals(settings.parts());
  }

  @Override
  public int hashCode() {
    return parts().hashCode();
  }

  @Override
  public String toString() {
    return parts().toString();
  }

  private List<Object> parts() {
    return List.of(tuning, warp, care, cache);
  }
}
