package org.wearaid.array.tier;

import java.io.IOException;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.tier.admit.Thresholds;

/**
 * The tier at one moment. Hits, misses and write-backs count from its opening.
 *
 * @param fault why the cache is no longer changed, or null
 * @param failure why the volume takes no more changes, or null
 * @param novelPages the dirty pages at addresses where the main tier has none
 * @param latencyMillis the mean of late; NaN before the first request
 */
public record Figures(
    boolean writesBack,
    boolean isReliedOn,
    boolean isLeaving,
    @Nullable String fault,
    @Nullable String failure,
    long capacityPages,
    long cachedPages,
    long dirtyPages,
    long novelPages,
    long readHitPages,
    long readMissPages,
    long writeHitPages,
    long writeMissPages,
    long writtenBackPages,
    Thresholds thresholds,
    double latencyMillis) {

  static Figures of(Parts parts) {
    IOException fault = parts.shelf.fault();
    IOException failure = parts.failure() != null ? parts.failure() : parts.holdup();
    return new Figures(
        parts.writesBack(),
        parts.pact.isReliedOn(),
        parts.isLeaving,
        fault == null ? null : fault.getMessage(),
        failure == null ? null : failure.getMessage(),
        parts.slots.capacity(),
        parts.slots.residentCount(),
        parts.slots.dirtyCount(),
        parts.slots.novelCount(),
        parts.counts.readHitPages,
        parts.counts.readMissPages,
        parts.counts.writeHitPages,
        parts.counts.writeMissPages,
        parts.counts.writtenBackPages,
        parts.steering.thresholds(),
        parts.steering.latencyMillis());
  }
}
