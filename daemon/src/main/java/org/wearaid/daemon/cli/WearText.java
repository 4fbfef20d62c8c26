package org.wearaid.daemon.cli;

import com.fasterxml.jackson.databind.JsonNode;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.StringJoiner;

/** The parts of a status that describe wear and resting data, for people. */
final class WearText {
  private static final String ROW = "%6s  %-22s %14s  %-10s %13s  %s";

  private WearText() {}

  /** Nothing for a daemon that is too old to tell. */
  static List<String> summary(JsonNode status) {
    List<String> lines = new ArrayList<>();
    if (status.has("fsi")) {
      lines.add(StatusText.field("fsi", separation(status)));
      lines.add(StatusText.field("resting", safePeriods(status)));
      String work = retentionWork(status);
      if (!work.isEmpty()) {
        lines.add(StatusText.field("", work));
      }
    }
    return lines;
  }

  static String separation(JsonNode status) {
    JsonNode fsi = status.path("fsi");
    String state = fsi.path("state").asText();
    StringJoiner parts = new StringJoiner("; ");
    parts.add(state.equals("off") ? state : days(fsi, "target_days") + ", " + meaning(state));
    if (fsi.hasNonNull("projected_days")) {
      parts.add(
          "the closest wear-outs are "
              + days(fsi, "projected_days")
              + " apart"
              + (state.equals("widening") ? " so far" : ""));
    }
    double dummyPercent = 100 * fsi.path("dummy_write_ratio").asDouble();
    if (dummyPercent >= 0.5) {
      parts.add(String.format(Locale.ROOT, "dummy writes add %.0f%%", dummyPercent));
    }
    if (fsi.path("slowdown").asDouble() > 1) {
      parts.add(
          String.format(
              Locale.ROOT,
              "writes are held to %.1f%% of their usual rate",
              100 / fsi.path("slowdown").asDouble()));
    }
    return parts.toString();
  }

  private static String meaning(String state) {
    return switch (state) {
      case "unknown" -> "wear or workload not known yet";
      case "out_of_reach" -> "OUT OF REACH";
      case "slowing" -> "slowing writes";
      default -> state;
    };
  }

  private static String safePeriods(JsonNode status) {
    JsonNode retention = status.path("retention");
    String oldest =
        retention.hasNonNull("oldest_data_days")
            ? "the oldest data is " + days(retention, "oldest_data_days") + " old"
            : "no data yet";
    return retention.hasNonNull("safe_days")
        ? "%s; safe for %s, or %s with vertical parity"
            .formatted(oldest, days(retention, "safe_days"), days(retention, "extended_safe_days"))
        : oldest + "; no safe period without a member's wear";
  }

  private static String retentionWork(JsonNode status) {
    StringJoiner segments = new StringJoiner(", ", "segments: ", "").setEmptyValue("");
    for (String kind : List.of("due", "covered", "refreshed", "rewritten")) {
      long count = status.path("retention").path(kind + "_segments").asLong();
      if (count > 0) {
        segments.add(count + " " + kind);
      }
    }
    long pages = status.path("vertical_parity_pages").asLong();
    String parity = pages == 0 ? "" : Units.pages(pages) + " of vertical parity";
    return parity + (pages > 0 && segments.length() > 0 ? "; " : "") + segments;
  }

  /** Leaves out the drives of which there is nothing to say. */
  static List<String> table(JsonNode status) {
    List<String> lines = new ArrayList<>();
    Map<String, Set<String>> problems = new LinkedHashMap<>();
    for (JsonNode member : StatusText.inBothTiers(status, "members")) {
      if (member.hasNonNull("wear_source") || member.path("dummy_bytes_written").asLong() > 0) {
        lines.add(row(member));
      }
      if (member.hasNonNull("wear_problem")) {
        problems
            .computeIfAbsent(member.path("wear_problem").asText(), _ -> new LinkedHashSet<>())
            .add(member.path("path").asText());
      }
    }
    if (!lines.isEmpty()) {
      lines.addFirst(
          ROW.formatted("slot", "wear from", "time left", "wears out", "dummy writes", "tecc")
              .stripTrailing());
    }
    problems.forEach(
        (why, paths) -> lines.add("  No wear reading of " + String.join(", ", paths) + ": " + why));
    if (!lines.isEmpty()) {
      lines.addFirst("");
    }
    return lines;
  }

  private static String row(JsonNode member) {
    long ageSeconds = member.path("wear_age_seconds").asLong();
    String age = ageSeconds == 0 ? "" : ", " + Units.days(ageSeconds / 86_400.0) + " ago";
    String tecc =
        member.hasNonNull("tecc_threshold")
            ? "%s, %s written back"
                .formatted(
                    Units.share(member.path("tecc_threshold").asDouble()),
                    Units.pages(member.path("ecc_write_back_pages").asLong()))
            : "-";
    return ROW.formatted(
        member.path("slot").asText("-"),
        member.path("wear_source").asText("-") + age,
        days(member, "days_left"),
        member.hasNonNull("wear_out")
            ? LocalDate.ofInstant(
                Instant.parse(member.path("wear_out").asText()), ZoneId.systemDefault())
            : "-",
        Units.size(member.path("dummy_bytes_written").asLong()),
        tecc);
  }

  static String lifeUsed(JsonNode member) {
    JsonNode share = member.path("life_used");
    return share.isNumber() ? String.format(Locale.ROOT, "%.2f%%", 100 * share.asDouble()) : "-";
  }

  private static String days(JsonNode object, String key) {
    return object.hasNonNull(key) ? Units.days(object.path(key).asDouble()) : "-";
  }
}
