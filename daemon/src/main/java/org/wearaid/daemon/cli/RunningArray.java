package org.wearaid.daemon.cli;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import org.jspecify.annotations.Nullable;
import org.wearaid.daemon.setting.Setting;
import org.wearaid.erasure.Level;

/** What a daemon tells of its array's drives and work. */
record RunningArray(JsonNode usage) {
  static RunningArray at(ControlOption control) throws IOException {
    return new RunningArray(Remote.at(control).ask("usage"));
  }

  String name() {
    return usage.path("name").asText();
  }

  Level level() {
    return new CreateCommand.LevelParser().convert(usage.path("level").asText());
  }

  int memberCount() {
    return usage.path("slots").asInt();
  }

  long memberBytes() {
    return usage.path("member_bytes").asLong();
  }

  long liveBytes() {
    return usage.path("live_bytes").asLong();
  }

  double reserve() {
    return usage.path("reserve").asDouble();
  }

  String setting(Setting setting) {
    return usage.path("settings").path(setting.key()).asText();
  }

  boolean hasCache() {
    return usage.path("cache").isObject();
  }

  /** What reaches the main members, so without what a cache absorbs. */
  double userBytesPerDay() {
    return usage.path("user_bytes_per_day").asDouble();
  }

  /** 0 if it is not known. */
  double lifeUsed() {
    return usage.path("life_used").asDouble();
  }

  @Nullable Double enduranceBytes() {
    JsonNode bytes = usage.path("endurance_bytes");
    return bytes.isNumber() ? Double.valueOf(bytes.asDouble()) : null;
  }

  String describe() {
    StringBuilder text =
        new StringBuilder(
            "What no flag gives is taken from the running %s %s."
                .formatted(usage.path("level").asText(), name()));
    if (hasCache()) {
      text.append(
          " Its cache is left out: the drives, the data and the writes are those behind it.");
    }
    if (userBytesPerDay() >= 1) {
      double written = memberCount() * usage.path("member_bytes_per_day").asDouble();
      text.append(
          " Its write amplification of late is %s."
              .formatted(Units.figure(written / userBytesPerDay())));
    }
    return text.append(
            usage.path("life_used").isNumber()
                ? " Its most worn drive has used %s%% of its life."
                    .formatted(Math.round(100 * lifeUsed()))
                : " The wear of its drives is not known, so they count as new.")
        .toString();
  }
}
