package org.wearaid.daemon.cli;

import com.fasterxml.jackson.databind.JsonNode;
import java.time.Instant;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.StringJoiner;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The daemon's status, for people: what is wrong comes first, and what to do about it last. */
final class StatusText {
  private static final String MEMBER = "%6s  %-12s %11s %12s %9s %10s  %s";
  private static final int SETTINGS_WIDTH = 84;
  private static final int MOST_EVENTS = 8;
  private static final int MOST_RANGES = 8;
  private static final DateTimeFormatter TIME =
      DateTimeFormatter.ofPattern("yyyy-MM-dd HH:mm:ss", Locale.ROOT);

  private StatusText() {}

  static String of(JsonNode status) {
    List<String> lines = new ArrayList<>();
    lines.add(headline(status));
    lines.addAll(repairs(status));
    lines.addAll(CacheText.summary(status));
    lines.addAll(WearText.summary(status));
    lines.addAll(facts(status));
    lines.addAll(members(status));
    lines.addAll(WearText.table(status));
    lines.addAll(events(status));
    lines.addAll(advice(status));
    return String.join("\n", lines);
  }

  static String headline(JsonNode status) {
    long lostPages = status.path("lost_pages").asLong();
    long stalePages = status.path("stale_pages").asLong();
    return "%s: %s, %s; %s%s%s"
        .formatted(
            text(status, "name"),
            text(status, "level"),
            text(status, "state"),
            tolerance(status),
            lostPages == 0 ? "" : "; " + Units.pages(lostPages) + " LOST",
            stalePages == 0 ? "" : "; " + Units.pages(stalePages) + " may be OLD");
  }

  private static List<String> repairs(JsonNode status) {
    List<String> lines = new ArrayList<>();
    if (status.hasNonNull("problem")) {
      lines.add(field("problem", text(status, "problem")));
    }
    lines.addAll(losses(status));
    lines.addAll(stale(status));
    for (JsonNode rebuild : inBothTiers(status, "rebuilds")) {
      String how = rebuild.path("returning").asBoolean() ? " catches up on " : " onto ";
      String what = "slot " + text(rebuild, "slot") + how + text(rebuild, "path");
      lines.add(field("rebuild", what + ": " + ProgressLine.describe(rebuild)));
    }
    if (status.has("scrub")) {
      lines.add(field("scrub", scrub(status)));
    }
    if (status.path("cache").has("scrub")) {
      lines.add(field("", "of the cache: " + scrub(status.path("cache"))));
    }
    return lines;
  }

  /** A line for each of the first lost ranges. */
  static List<String> losses(JsonNode status) {
    List<String> lines = new ArrayList<>();
    long pagesLeft = status.path("lost_pages").asLong();
    for (JsonNode range : status.path("lost_ranges").valueStream().limit(MOST_RANGES).toList()) {
      String where = " bytes at volume offset " + text(range, "offset_bytes");
      lines.add(field("lost", text(range, "length_bytes") + where));
      pagesLeft -= range.path("length_bytes").asLong() / 4096;
    }
    if (pagesLeft > 0) {
      String rest = lines.isEmpty() ? " cannot be read" : " more; --json lists further ranges";
      lines.add(field("lost", Units.pages(pagesLeft) + rest));
    }
    return lines;
  }

  private static List<String> stale(JsonNode status) {
    List<String> lines = new ArrayList<>();
    JsonNode ranges = status.path("stale_ranges");
    status.path("stale_causes").forEach(cause -> lines.add(field("stale", cause.asText())));
    for (JsonNode range : ranges.valueStream().limit(MOST_RANGES).toList()) {
      lines.add(
          field(
              "stale",
              text(range, "length_bytes")
                  + " bytes at volume offset "
                  + text(range, "offset_bytes")));
    }
    if (ranges.size() > MOST_RANGES) {
      lines.add(field("stale", "--json lists the further ranges"));
    }
    return lines;
  }

  private static String scrub(JsonNode status) {
    JsonNode running = status.path("scrub");
    if (running.isObject()) {
      return "%s; %s repaired so far"
          .formatted(
              ProgressLine.describe(running), Units.pages(running.path("repaired_pages").asLong()));
    }
    JsonNode last = status.path("last_scrub");
    return (last.isObject() ? time(last, "ended") + ", " + findings(last) : "none yet")
        + (status.hasNonNull("next_scrub") ? "; next " + time(status, "next_scrub") : "");
  }

  /** What a finished scrub found. */
  static String findings(JsonNode scrub) {
    StringJoiner found = new StringJoiner(", ").setEmptyValue("nothing wrong");
    for (String kind : List.of("repaired", "unrepaired", "lost")) {
      long count = scrub.path(kind + "_pages").asLong();
      if (count > 0) {
        found.add(Units.pages(count) + " " + kind);
      }
    }
    return found.toString();
  }

  private static List<String> facts(JsonNode status) {
    List<String> lines = new ArrayList<>();
    lines.add(
        field(
            "size",
            size(status, "size_bytes") + ", of which " + size(status, "live_bytes") + " live"));
    lines.add(
        field(
            "written",
            "%s by clients, %s by the cleaner"
                .formatted(
                    size(status, "user_bytes_written"), size(status, "cleaner_bytes_written"))));
    String mode = " (" + text(status, "mode") + ")";
    if (status.hasNonNull("nbd_uri")) {
      lines.add(field("nbd", text(status, "nbd_uri") + mode));
    }
    if (status.hasNonNull("fuse_file")) {
      lines.add(field("fuse", text(status, "fuse_file") + mode));
    }
    if (status.hasNonNull("metrics_url")) {
      lines.add(field("metrics", text(status, "metrics_url")));
    }
    lines.addAll(settings(status));
    lines.add(field("kernel", text(status, "kernel")));
    status.path("ignored").forEach(line -> lines.add(field("ignored", line.asText())));
    return lines;
  }

  private static List<String> settings(JsonNode status) {
    List<String> rows = new ArrayList<>();
    for (Map.Entry<String, JsonNode> setting : status.path("settings").properties()) {
      String item = setting.getKey() + " " + setting.getValue().asText();
      if (rows.isEmpty()) {
        rows.add(item);
      } else if (rows.getLast().length() + item.length() < SETTINGS_WIDTH) {
        rows.add(rows.removeLast() + ", " + item);
      } else {
        rows.addAll(List.of(rows.removeLast() + ",", item));
      }
    }
    return IntStream.range(0, rows.size())
        .mapToObj(i -> field(i == 0 ? "settings" : "", rows.get(i)))
        .toList();
  }

  private static List<String> members(JsonNode status) {
    List<String> lines = new ArrayList<>(List.of(""));
    lines.add(
        MEMBER.formatted(
            "slot", "state", "written", "read errors", "repaired", "life used", "path"));
    for (JsonNode member : inBothTiers(status, "members")) {
      lines.add(
          MEMBER.formatted(
              text(member, "slot"),
              text(member, "state") + (member.path("slow").asBoolean() ? ", slow" : ""),
              size(member, "bytes_written"),
              text(member, "read_errors"),
              text(member, "repaired_pages"),
              WearText.lifeUsed(member),
              text(member, "path") + (member.path("deleted").asBoolean() ? " (deleted)" : "")));
    }
    return lines;
  }

  private static List<String> events(JsonNode status) {
    JsonNode events = status.path("events");
    if (events.isEmpty()) {
      return List.of();
    }
    List<String> lines = new ArrayList<>(List.of("", "Recent events"));
    for (int i = Math.max(0, events.size() - MOST_EVENTS); i < events.size(); i++) {
      JsonNode event = events.path(i);
      String mark = event.path("trouble").asBoolean() ? " ! " : "   ";
      lines.add("  " + time(event, "time") + mark + text(event, "text"));
    }
    return lines;
  }

  static List<String> advice(JsonNode status) {
    if (status.path("advice").isEmpty()) {
      return List.of();
    }
    List<String> lines = new ArrayList<>(List.of("", "What to do"));
    for (JsonNode step : status.path("advice")) {
      lines.add("  " + text(step, "text"));
      if (step.hasNonNull("command")) {
        lines.add("      " + text(step, "command"));
      }
    }
    return lines;
  }

  private static String tolerance(JsonNode status) {
    int failures = status.path("failures_tolerated").asInt();
    if (text(status, "state").equals("failed")) {
      return "it takes no writes";
    }
    if (failures < 0) {
      return "too many members are gone";
    }
    boolean damaged =
        status
            .path("members")
            .valueStream()
            .filter(member -> text(member, "state").equals("active"))
            .anyMatch(member -> member.path("read_errors_since_scrub").asLong() > 0);
    String proviso = damaged ? " once a scrub has ended" : "";
    return switch (failures) {
      case 0 -> "cannot lose another member";
      case 1 -> "can lose any one member" + proviso;
      default -> "can lose any " + failures + " members" + proviso;
    };
  }

  /** The entries of a list, and then those of the cache's list of the same name. */
  static List<JsonNode> inBothTiers(JsonNode status, String key) {
    return Stream.of(status, status.path("cache"))
        .flatMap(tier -> tier.path(key).valueStream())
        .toList();
  }

  static String field(String name, String value) {
    return "  %-9s%s".formatted(name, value);
  }

  private static String time(JsonNode object, String key) {
    return TIME.format(Instant.parse(text(object, key)).atZone(ZoneId.systemDefault()));
  }

  private static String text(JsonNode object, String key) {
    return object.path(key).asText("-");
  }

  private static String size(JsonNode object, String key) {
    return Units.size(object.path(key).asLong());
  }
}
