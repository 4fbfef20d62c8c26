package org.wearaid.daemon.cli;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.Locale;
import java.util.StringJoiner;

/** The daemon's status, for people. */
final class StatusText {
  private static final String FIELD = "  %-9s%s";
  private static final String MEMBER = "  %4s  %-8s %11s %12s %9s %10s  %s";

  private StatusText() {}

  static String of(JsonNode status) {
    StringJoiner lines = new StringJoiner("\n");
    lines.add(
        "%s: %s, %s; %s"
            .formatted(
                text(status, "name"),
                text(status, "level"),
                text(status, "state"),
                tolerance(status.path("failures_tolerated").asInt())));
    if (status.hasNonNull("problem")) {
      lines.add(FIELD.formatted("problem", text(status, "problem")));
    }
    if (status.path("lost_pages").asLong() > 0) {
      lines.add(FIELD.formatted("lost", text(status, "lost_pages") + " pages cannot be read"));
    }
    for (JsonNode member : status.path("members")) {
      if (member.path("read_errors").asLong() > 0 && text(member, "state").equals("active")) {
        String warning = " has had read errors, so some pages may have less redundancy";
        lines.add(FIELD.formatted("warning", "slot " + text(member, "slot") + warning));
      }
    }
    String size = size(status, "size_bytes") + ", of which " + size(status, "live_bytes") + " live";
    String written =
        "%s by clients, %s by the cleaner"
            .formatted(size(status, "user_bytes_written"), size(status, "cleaner_bytes_written"));
    lines
        .add(FIELD.formatted("size", size))
        .add(FIELD.formatted("written", written))
        .add(FIELD.formatted("nbd", text(status, "nbd_uri") + " (" + text(status, "mode") + ")"))
        .add(FIELD.formatted("kernel", text(status, "kernel")));
    for (JsonNode ignored : status.path("ignored")) {
      lines.add(FIELD.formatted("ignored", ignored.asText()));
    }
    lines.add("");
    lines.add(
        MEMBER.formatted(
            "slot", "state", "written", "read errors", "repaired", "life used", "path"));
    for (JsonNode member : status.path("members")) {
      lines.add(
          MEMBER.formatted(
              text(member, "slot"),
              text(member, "state"),
              size(member, "bytes_written"),
              text(member, "read_errors"),
              text(member, "repaired_pages"),
              lifeUsed(member.path("life_used")),
              text(member, "path")));
    }
    return lines.toString();
  }

  private static String tolerance(int failures) {
    if (failures < 0) {
      return "too many members are gone";
    }
    return switch (failures) {
      case 0 -> "cannot lose another member";
      case 1 -> "can lose any one member";
      default -> "can lose any " + failures + " members";
    };
  }

  private static String lifeUsed(JsonNode share) {
    return share.isNumber() ? String.format(Locale.ROOT, "%.2f%%", 100 * share.asDouble()) : "-";
  }

  private static String text(JsonNode object, String key) {
    return object.path(key).asText("-");
  }

  private static String size(JsonNode object, String key) {
    return Units.size(object.path(key).asLong());
  }
}
