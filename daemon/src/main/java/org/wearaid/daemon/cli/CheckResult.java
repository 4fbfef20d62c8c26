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
import org.wearaid.daemon.member.SlotNames;
import org.wearaid.daemon.service.UpkeepJson;

/**
 * What {@code check} found, for scripts and for people. Add keys; never rename or drop one.
 *
 * @param skipped a line for each path that could not be opened
 */
record CheckResult(CheckReport report, List<String> skipped) {
  private static final String MEMBER = "%6s  %-10s %12s  %s";

  /** The worst of what is wrong, with its remedy; null if nothing is. */
  @Nullable String trouble() {
    ArrayStatus status = report.status();
    long wrongPages = report.wrongPages().stream().mapToLong(Long::longValue).sum();
    CheckReport.Cache cache = report.cache();
    CheckReport cached = cache == null ? null : cache.found();
    if (cache != null
        && cache.isNeeded()
        && (cached == null || cached.needsSalvage() || cached.status().failuresTolerated() < 0)) {
      return "the array cannot start without its cache; list all its drives, or see wearaid abandon-cache";
    }
    if (report.needsSalvage() || status.failuresTolerated() < 0) {
      return "the array cannot start; list any other members, or see what is left with wearaid"
          + " serve --salvage, and keep it with wearaid repair";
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
    if (cache != null && (cached == null || new CheckResult(cached, List.of()).trouble() != null)) {
      return "the cache is damaged or lacks a drive; serve the array, run wearaid scrub --wait, and see wearaid status";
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
    json.set("members", members(report, SlotNames.MEMBERS));
    json.set("cache", cache(report.cache()));
    ArrayNode ignored = json.putArray("ignored");
    skipped.forEach(ignored::add);
    status.ignored().forEach(ignored::add);
    return json;
  }

  private static ArrayNode members(CheckReport report, SlotNames slots) {
    ArrayNode members = JsonNodeFactory.instance.arrayNode();
    for (ArrayStatus.Member member : report.status().members()) {
      boolean wasRead = member.state() == ArrayStatus.MemberState.ACTIVE;
      members
          .addObject()
          .<ObjectNode>set("slot", slots.json(member.slot()))
          .put("path", member.path())
          .put("state", word(member.state()))
          .put("wrong_pages", wasRead ? report.wrongPages().get(member.slot()) : null);
    }
    return members;
  }

  private static @Nullable ObjectNode cache(CheckReport.@Nullable Cache cache) {
    if (cache == null) {
      return null;
    }
    ObjectNode json =
        JsonNodeFactory.instance
            .objectNode()
            .put("needed", cache.isNeeded())
            .put("problem", cache.problem());
    CheckReport found = cache.found();
    if (found != null) {
      json.put("checked_bytes", found.checkedBytes()).put("lost_pages", found.status().lostPages());
      found.damage().forEach(json.putArray("damage")::add);
      json.set("members", members(found, SlotNames.CACHE));
    }
    return json;
  }

  private static List<String> cacheLines(JsonNode cache) {
    List<String> lines = new ArrayList<>();
    if (cache.hasNonNull("problem")) {
      lines.add(cache.path("problem").asText());
    }
    if (cache.path("lost_pages").asLong() > 0) {
      lines.add(Units.pages(cache.path("lost_pages").asLong()) + " cannot be read");
    }
    cache.path("damage").forEach(line -> lines.add(line.asText()));
    return lines;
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
    cacheLines(json.path("cache")).forEach(line -> lines.add(StatusText.field("cache", line)));
    json.path("ignored").forEach(line -> lines.add(StatusText.field("ignored", line.asText())));
    lines.add("");
    lines.add(MEMBER.formatted("slot", "state", "wrong pages", "path"));
    for (JsonNode member : StatusText.inBothTiers(json, "members")) {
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
