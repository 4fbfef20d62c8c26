package org.wearaid.daemon.cli;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.ArrayStatus;
import org.wearaid.array.CheckReport;
import org.wearaid.daemon.service.UpkeepJson;

/**
 * What {@code check} found, for scripts and for people. Add keys; never rename or drop one.
 *
 * @param skipped a line for each path that could not be opened
 */
record CheckResult(CheckReport report, List<String> skipped) {
  private static final String MEMBER = "  %4s  %-10s %12s  %s";

  /** The worst of what is wrong, with its remedy; null if nothing is. */
  @Nullable String trouble() {
    ArrayStatus status = report.status();
    long wrongPages = report.wrongPages().stream().mapToLong(Long::longValue).sum();
    if (report.needsSalvage() || status.failuresTolerated() < 0) {
      return "the array cannot start; list any other members, or copy the volume off with wearaid"
          + " serve --salvage";
    }
    if (status.lostPages() > 0) {
      return "the volume has lost %s; serve the array, and restore from a backup"
          .formatted(Units.pages(status.lostPages()));
    }
    if (status.state() != ArrayStatus.State.HEALTHY) {
      return "the array lacks a member; list it too, or serve the array and see wearaid status";
    }
    if (wrongPages > 0 || !report.damage().isEmpty()) {
      return "the members are damaged, but no data is known to be lost; serve the array, and run"
          + " wearaid scrub --wait";
    }
    return null;
  }

  ObjectNode toJson() {
    ArrayStatus status = report.status();
    ObjectNode json =
        JsonNodeFactory.instance
            .objectNode()
            .put("ok", trouble() == null)
            .put("name", status.name())
            .put("id", status.id().toString())
            .put("level", word(status.level()))
            .put("state", word(status.state()))
            .put("failures_tolerated", status.failuresTolerated())
            .put("clean", report.clean())
            .put("checked_bytes", report.checkedBytes())
            .put("needs_salvage", report.needsSalvage())
            .put("lost_pages", status.lostPages());
    json.set("lost_ranges", UpkeepJson.ranges(report.lost()));
    report.damage().forEach(json.putArray("damage")::add);
    ArrayNode members = json.putArray("members");
    for (ArrayStatus.Member member : status.members()) {
      boolean wasRead = member.state() == ArrayStatus.MemberState.ACTIVE;
      members
          .addObject()
          .put("slot", member.slot() < 0 ? null : Integer.valueOf(member.slot()))
          .put("path", member.path())
          .put("state", word(member.state()))
          .put("wrong_pages", wasRead ? report.wrongPages().get(member.slot()) : null);
    }
    ArrayNode ignored = json.putArray("ignored");
    skipped.forEach(ignored::add);
    status.ignored().forEach(ignored::add);
    return json;
  }

  String toText() {
    JsonNode json = toJson();
    List<String> lines = new ArrayList<>(List.of(StatusText.headline(json)));
    String verdict = trouble() == null ? ", and nothing is wrong" : "";
    lines.add(StatusText.field("checked", Units.size(report.checkedBytes()) + verdict));
    if (!report.clean()) {
      lines.add(StatusText.field("note", "it was not stopped cleanly; the next serve recovers it"));
    }
    lines.addAll(StatusText.losses(json));
    report.damage().forEach(line -> lines.add(StatusText.field("damage", line)));
    json.path("ignored").forEach(line -> lines.add(StatusText.field("ignored", line.asText())));
    lines.add("");
    lines.add(MEMBER.formatted("slot", "state", "wrong pages", "path"));
    for (JsonNode member : json.path("members")) {
      lines.add(
          MEMBER.formatted(
              member.path("slot").asText("-"),
              member.path("state").asText(),
              member.path("wrong_pages").asText("-"),
              member.path("path").asText("-")));
    }
    return String.join("\n", lines);
  }

  private static String word(Enum<?> value) {
    return value.name().toLowerCase(Locale.ROOT);
  }
}
