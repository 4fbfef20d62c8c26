package org.wearaid.array;

import java.time.Duration;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.format.Tuning;

/**
 * What an operator may change on a running array, and what is kept in its labels. Immutable. Each
 * {@code with} method throws {@link IllegalArgumentException} with the allowed range.
 */
public final class Settings {
  public static final Settings DEFAULT = new Settings(Tuning.DEFAULT);

  private static final Duration SHORTEST = Duration.ofSeconds(1);
  private static final Duration LONGEST = Duration.ofDays(36_500);

  final Tuning tuning;

  Settings(Tuning tuning) {
    this.tuning = tuning;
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

  public Settings withScrubInterval(@Nullable Duration interval) {
    return new Settings(
        new Tuning(millis(interval), tuning.memberTimeoutMillis(), tuning.repairMillionths()));
  }

  public Settings withMemberTimeout(@Nullable Duration timeout) {
    return new Settings(
        new Tuning(tuning.scrubIntervalMillis(), millis(timeout), tuning.repairMillionths()));
  }

  public Settings withRepairShare(double share) {
    if (!(share >= 0.01 && share <= 1)) {
      throw new IllegalArgumentException("give a share from 1% to 100%");
    }
    int millionths = (int) Math.round(share * 1e6);
    return new Settings(
        new Tuning(tuning.scrubIntervalMillis(), tuning.memberTimeoutMillis(), millionths));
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
    return other instanceof Settings settings && tuning.equals(settings.tuning);
  }

  @Override
  public int hashCode() {
    return tuning.hashCode();
  }

  @Override
  public String toString() {
    return tuning.toString();
  }
}
