package org.wearaid.daemon.setting;

import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.Settings;

/**
 * The keys of {@code set}, which are also flags of {@code create} and keys of the configuration.
 * Wrong input gets an {@link IllegalArgumentException} with the cause and the remedy in one line.
 */
public enum Setting {
  SCRUB_INTERVAL,
  MEMBER_TIMEOUT,
  REPAIR_SHARE;

  /** Keys that are reserved for features which this release lacks. */
  public static final List<String> RESERVED_KEYS =
      List.of("fsi", "retention", "tecc-threshold", "cache-admit");

  private static final String OFF = "off";

  public static List<String> keys() {
    return Arrays.stream(values()).map(Setting::key).toList();
  }

  public static Setting named(String key) {
    for (Setting setting : values()) {
      if (setting.key().equals(key)) {
        return setting;
      }
    }
    String cause = RESERVED_KEYS.contains(key) ? "is not in this release" : "is not a setting";
    throw new IllegalArgumentException(
        "'%s' %s; the settings are %s".formatted(key, cause, String.join(", ", keys())));
  }

  public String key() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  /** The settings with this one changed. Whether a value is refused does not depend on them. */
  public Settings apply(Settings settings, String value) {
    try {
      return switch (this) {
        case SCRUB_INTERVAL -> settings.withScrubInterval(parseDurationOrOff(value));
        case MEMBER_TIMEOUT -> settings.withMemberTimeout(parseDurationOrOff(value));
        case REPAIR_SHARE -> settings.withRepairShare(Quantities.parseShare(value));
      };
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException(key() + ": " + e.getMessage(), e);
    }
  }

  /** Its value, in a form that {@link #apply} takes. */
  public String valueIn(Settings settings) {
    return switch (this) {
      case SCRUB_INTERVAL -> durationOrOff(settings.scrubInterval());
      case MEMBER_TIMEOUT -> durationOrOff(settings.memberTimeout());
      case REPAIR_SHARE -> Quantities.share(settings.repairShare());
    };
  }

  private static @Nullable Duration parseDurationOrOff(String value) {
    try {
      return value.equalsIgnoreCase(OFF) ? null : Quantities.parseDuration(value);
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException(e.getMessage() + "; give a duration, or off", e);
    }
  }

  private static String durationOrOff(@Nullable Duration duration) {
    return duration == null ? OFF : Quantities.duration(duration);
  }
}
