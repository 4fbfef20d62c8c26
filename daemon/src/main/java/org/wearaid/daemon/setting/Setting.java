package org.wearaid.daemon.setting;

import java.util.Arrays;
import java.util.List;
import org.wearaid.array.Settings;
import org.wearaid.model.tier.CacheMode;
import org.wearaid.model.wear.DummyPattern;
import org.wearaid.model.wear.FsiControl;
import org.wearaid.model.wear.RetentionPolicy;

/**
 * The keys of {@code set}, which are also flags of {@code create} and keys of the configuration.
 * Wrong input gets an {@link IllegalArgumentException} with the cause and the remedy in one line.
 */
public enum Setting {
  SCRUB_INTERVAL("DURATION", "From one scrub to the next, or off."),
  MEMBER_TIMEOUT("DURATION", "How long a member may hang before it is failed, or off."),
  REPAIR_SHARE("SHARE", "Time for a rebuild or scrub while clients are busy."),
  FSI("DURATION", "How far apart the members are to wear out, or off."),
  FSI_CONTROL("CONTROL", "closed doses dummy writes by measured wear, open by the workload."),
  DUMMY_PATTERN("PATTERN", "Where dummy writes go: random-page or repeat-last."),
  DUMMY_LIMIT("SHARE", "The most dummy writes to a member, as a share of its other writes."),
  SLOWDOWN_LIMIT(
      "FACTOR", "The most that writes are slowed after a wear-out: 1 for never, or unlimited."),
  ENDURANCE(
      "SIZE", "The rated writes, such as 600TB, of a member that does not tell its wear; or off."),
  RETENTION("POLICY", "What keeps resting data readable: none, scrub, incremental or immediate."),
  VERTICAL_PARITIES("N", "Parities in each vertical stripe: 1 or 2."),
  REWRITE_THRESHOLD("PAGES", "Unreadable pages after which a segment is rewritten, or off."),
  TECC_THRESHOLD(
      "SHARE",
      "The share of the ECC's strength at which emulated members write a page back, or own."),
  CACHE_ADMIT(
      "POLICY",
      "Which misses enter the cache: lru, probability, size, hotness or split. It adapts, unless given a threshold as in size:64K."),
  CACHE_MODE(
      "MODE",
      "auto writes back while the cache is mirrored; or write-through, or unsafe-write-back."),
  CACHE_LATENCY(
      "TIME",
      "The mean latency that the cache's policy keeps within, such as 0.4ms; auto follows the drives.");

  private final String label;
  private final String meaning;

  Setting(String label, String meaning) {
    this.label = label;
    this.meaning = meaning;
  }

  public static List<String> keys() {
    return Arrays.stream(values()).map(Setting::key).toList();
  }

  public static Setting named(String key) {
    for (Setting setting : values()) {
      if (setting.key().equals(key)) {
        return setting;
      }
    }

    throw new IllegalArgumentException(
        "'%s' is not a setting; the settings are %s".formatted(key, String.join(", ", keys())));
  }

  public String key() {
    return Forms.word(this);
  }

  /** What stands for its value in a synopsis. */
  public String label() {
    return label;
  }

  public String help() {
    return meaning + " Default: " + valueIn(Settings.DEFAULT) + ".";
  }

  /** Whether its value is usually a plain number, which a configuration need not quote. */
  public boolean isNumber() {
    return this == SLOWDOWN_LIMIT || this == VERTICAL_PARITIES || this == REWRITE_THRESHOLD;
  }

  /** The settings with this one changed. Whether a value is refused does not depend on them. */
  public Settings apply(Settings settings, String value) {
    try {
      return switch (this) {
        case SCRUB_INTERVAL -> settings.withScrubInterval(Forms.DURATION.parse(value));
        case MEMBER_TIMEOUT -> settings.withMemberTimeout(Forms.DURATION.parse(value));
        case REPAIR_SHARE -> settings.withRepairShare(Quantities.parseShare(value));
        case FSI -> settings.withFsi(Forms.DURATION.parse(value));
        case FSI_CONTROL -> settings.withFsiControl(Forms.choice(FsiControl.values(), value));
        case DUMMY_PATTERN -> settings.withDummyPattern(Forms.choice(DummyPattern.values(), value));
        case DUMMY_LIMIT -> settings.withDummyLimit(Quantities.parseShare(value));
        case SLOWDOWN_LIMIT -> settings.withSlowdownLimit(Forms.parseFactor(value));
        case ENDURANCE -> settings.withEnduranceBytes(Forms.ENDURANCE.parse(value));
        case RETENTION -> settings.withRetention(Forms.choice(RetentionPolicy.values(), value));
        case VERTICAL_PARITIES -> settings.withVerticalParities(Forms.parseParities(value));
        case REWRITE_THRESHOLD -> settings.withRewriteThreshold(Forms.PAGES.parse(value));
        case TECC_THRESHOLD -> settings.withTeccThreshold(Forms.SHARE.parse(value));
        case CACHE_ADMIT -> CacheForms.withAdmit(settings, value);
        case CACHE_MODE -> settings.withCacheMode(Forms.choice(CacheMode.values(), value));
        case CACHE_LATENCY -> settings.withCacheLatency(CacheForms.LATENCY.parse(value));
      };
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException(key() + ": " + e.getMessage(), e);
    }
  }

  /** Its value, in a form that {@link #apply} takes. */
  public String valueIn(Settings settings) {
    return switch (this) {
      case SCRUB_INTERVAL -> Forms.DURATION.show(settings.scrubInterval());
      case MEMBER_TIMEOUT -> Forms.DURATION.show(settings.memberTimeout());
      case REPAIR_SHARE -> Quantities.share(settings.repairShare());
      case FSI -> Forms.DURATION.show(settings.fsi());
      case FSI_CONTROL -> Forms.word(settings.fsiControl());
      case DUMMY_PATTERN -> Forms.word(settings.dummyPattern());
      case DUMMY_LIMIT -> Quantities.share(settings.dummyLimit());
      case SLOWDOWN_LIMIT -> Forms.factor(settings.slowdownLimit());
      case ENDURANCE -> Forms.ENDURANCE.show(settings.enduranceBytes());
      case RETENTION -> Forms.word(settings.retention());
      case VERTICAL_PARITIES -> Integer.toString(settings.verticalParities());
      case REWRITE_THRESHOLD -> Forms.PAGES.show(settings.rewriteThreshold());
      case TECC_THRESHOLD -> Forms.SHARE.show(settings.teccThreshold());
      case CACHE_ADMIT -> CacheForms.admit(settings);
      case CACHE_MODE -> Forms.word(settings.cacheMode());
      case CACHE_LATENCY -> CacheForms.LATENCY.show(settings.cacheLatency());
    };
  }
}
