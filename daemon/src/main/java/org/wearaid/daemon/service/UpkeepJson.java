package org.wearaid.daemon.service;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.Settings;
import org.wearaid.array.StaleReport;
import org.wearaid.array.Upkeep;
import org.wearaid.daemon.member.SlotNames;
import org.wearaid.daemon.setting.Setting;

/** The keys of {@code status} that describe repairs. Add keys; never rename or drop one. */
public final class UpkeepJson {
  private static final JsonNodeFactory JSON = JsonNodeFactory.instance;

  private UpkeepJson() {}

  static ObjectNode settings(Settings settings) {
    ObjectNode json = JSON.objectNode();
    for (Setting setting : Setting.values()) {
      json.put(setting.key(), setting.valueIn(settings));
    }
    return json;
  }

  static ObjectNode repairs(Upkeep upkeep, SlotNames slots) {
    ObjectNode json = JSON.objectNode();
    ArrayNode rebuilds = json.putArray("rebuilds");
    for (Upkeep.Rebuild rebuild : upkeep.rebuilds()) {
      rebuilds
          .addObject()
          .<ObjectNode>set("slot", slots.json(rebuild.slot()))
          .put("path", rebuild.path())
          .put("returning", rebuild.returning())
          .setAll(progress(rebuild.progress()).put("paused", rebuild.pause()));
    }
    json.set("scrub", scrub(upkeep.scrub()));
    json.set("last_scrub", result(upkeep.lastScrub()));
    Instant next = upkeep.nextScrub();
    return json.put("next_scrub", next == null ? null : next.toString());
  }

  /** The oldest first. */
  static ArrayNode events(List<Upkeep> tiers) {
    Stream<Upkeep.Event> all = tiers.stream().flatMap(tier -> tier.events().stream());
    ArrayNode events = JSON.arrayNode();
    for (Upkeep.Event event : all.sorted(Comparator.comparing(Upkeep.Event::time)).toList()) {
      events
          .addObject()
          .put("time", event.time().toString())
          .put("trouble", event.isTrouble())
          .put("text", event.text());
    }
    return events;
  }

  public static ObjectNode progress(Upkeep.Progress progress) {
    Duration left = progress.timeLeft();
    return JSON.objectNode()
        .put("done_bytes", progress.doneBytes())
        .put("total_bytes", progress.totalBytes())
        .put("seconds_left", left == null ? null : Long.valueOf(left.toSeconds()));
  }

  public static ObjectNode stale(StaleReport stale) {
    ObjectNode json = JSON.objectNode().put("stale_pages", stale.pageCount());
    json.set("stale_ranges", ranges(stale.ranges()));
    stale.causes().forEach(json.putArray("stale_causes")::add);
    return json;
  }

  public static ArrayNode ranges(List<Upkeep.Extent> extents) {
    ArrayNode ranges = JSON.arrayNode();
    for (Upkeep.Extent extent : extents) {
      ranges
          .addObject()
          .put("offset_bytes", extent.offsetBytes())
          .put("length_bytes", extent.lengthBytes());
    }
    return ranges;
  }

  private static @Nullable ObjectNode scrub(Upkeep.@Nullable Scrub scrub) {
    return scrub == null
        ? null
        : progress(scrub.progress())
            .put("paused", scrub.pause())
            .put("repaired_pages", scrub.repairedPages());
  }

  private static @Nullable ObjectNode result(Upkeep.@Nullable ScrubResult result) {
    return result == null
        ? null
        : JSON.objectNode()
            .put("ended", result.ended().toString())
            .put("repaired_pages", result.repairedPages())
            .put("unrepaired_pages", result.unrepairedPages())
            .put("lost_pages", result.lostPages());
  }
}
