package org.wearaid.daemon.setting;

import java.time.Duration;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.wearaid.array.Settings;
import org.wearaid.array.tier.admit.AdmitPolicy;
import org.wearaid.array.tier.admit.Thresholds;

/** How the cache's settings are written. */
final class CacheForms {
  static final Forms.OrNone<Duration> LATENCY =
      new Forms.OrNone<>("a time", "auto", CacheForms::parseLatency, CacheForms::latency);

  private static final Pattern TIME = Pattern.compile("(\\d{1,7}(?:\\.\\d+)?) ?([muµ]?)s");

  private CacheForms() {}

  /** A policy, which then adapts; or {@code POLICY:THRESHOLD}. */
  static Settings withAdmit(Settings settings, String value) {
    String[] parts = value.split(":", 2);
    AdmitPolicy policy = Forms.choice(AdmitPolicy.values(), parts[0]);
    return settings.withCacheAdmit(
        policy, parts.length == 1 ? null : ThresholdText.parse(policy, parts[1]));
  }

  static String admit(Settings settings) {
    AdmitPolicy policy = settings.cacheAdmit();
    Thresholds fixed = settings.cacheThresholds();
    if (fixed == null) {
      return Forms.word(policy);
    }
    String read =
        policy == AdmitPolicy.SIZE
            ? Quantities.size((long) fixed.read())
            : Forms.factor(fixed.read());
    return Forms.word(policy)
        + ":"
        + read
        + (fixed.read() == fixed.write() ? "" : "," + Forms.factor(fixed.write()));
  }

  private static Duration parseLatency(String value) {
    Matcher time = TIME.matcher(value.toLowerCase(Locale.ROOT));
    if (!time.matches()) {
      throw new IllegalArgumentException("'" + value + "' is not a time like 0.4ms or 400us");
    }
    double unitNanos = time.group(2).isEmpty() ? 1e9 : time.group(2).equals("m") ? 1e6 : 1e3;
    return Duration.ofNanos(Math.round(Double.parseDouble(time.group(1)) * unitNanos));
  }

  private static String latency(Duration time) {
    return Forms.factor(time.toNanos() / 1e6) + "ms";
  }
}
