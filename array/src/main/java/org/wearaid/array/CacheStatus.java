package org.wearaid.array;

import java.time.Duration;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.format.Page;
import org.wearaid.array.tier.Figures;

/**
 * An array's cache at one moment. Hits, misses and write-backs count from the opening, in whole
 * pages' bytes.
 *
 * @param problem why it is missing, bypassed or failed; else null
 * @param isLessRedundant whether its drives tolerate fewer failures than the members, as both stand
 * @param isLeaving whether it is being removed
 * @param dirtyBytes those that the cache alone holds
 * @param readThreshold what read misses are admitted by, in the policy's terms
 * @param latency the mean of late, as clients see it; null before the first request
 */
public record CacheStatus(
    State state,
    @Nullable String problem,
    boolean isLessRedundant,
    boolean isLeaving,
    long capacityBytes,
    long cachedBytes,
    long dirtyBytes,
    long readHitBytes,
    long readMissBytes,
    long writeHitBytes,
    long writeMissBytes,
    long writtenBackBytes,
    double readThreshold,
    double writeThreshold,
    @Nullable Duration latency) {

  /** What the cache is doing. */
  public enum State {
    WRITE_BACK,
    WRITE_THROUGH,
    /** No page may stay dirty, and some still are. */
    DRAINING,
    /** It has failed or is being removed, and the array needs nothing of it. */
    BYPASSED,
    /** It could not be opened. */
    MISSING,
    /** It has failed with dirty pages, so the volume takes no more writes. */
    FAILED
  }

  static CacheStatus missing(String why) {
    return new CacheStatus(State.MISSING, why, false, false, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, null);
  }

  static CacheStatus of(Figures now, boolean isWritable, boolean isLessRedundant) {
    return new CacheStatus(
        stateOf(now, isWritable),
        now.failure() != null
            ? now.failure()
            : now.isLeaving() ? "it is being removed" : now.fault(),
        isLessRedundant,
        now.isLeaving(),
        now.capacityPages() * Page.BYTES,
        now.cachedPages() * Page.BYTES,
        now.dirtyPages() * Page.BYTES,
        now.readHitPages() * Page.BYTES,
        now.readMissPages() * Page.BYTES,
        now.writeHitPages() * Page.BYTES,
        now.writeMissPages() * Page.BYTES,
        now.writtenBackPages() * Page.BYTES,
        now.thresholds().read(),
        now.thresholds().write(),
        Double.isNaN(now.latencyMillis())
            ? null
            : Duration.ofNanos(Math.round(now.latencyMillis() * 1e6)));
  }

  private static State stateOf(Figures now, boolean isWritable) {
    if (now.failure() != null) {
      return State.FAILED;
    }
    if (now.isReliedOn()) {
      return now.writesBack() || !isWritable ? State.WRITE_BACK : State.DRAINING;
    }
    return now.fault() != null || now.isLeaving() ? State.BYPASSED : State.WRITE_THROUGH;
  }
}
