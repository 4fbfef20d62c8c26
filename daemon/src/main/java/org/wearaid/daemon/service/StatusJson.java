package org.wearaid.daemon.service;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.ArrayStatus;
import org.wearaid.array.MapReport;
import org.wearaid.daemon.member.SlotNames;
import org.wearaid.daemon.metrics.Reading;
import org.wearaid.erasure.Codes;

/** An array's status under the keys that scripts rely on. Add keys; never rename or drop one. */
record StatusJson(OpenDrives drives, DriveWatch watch, FreshErrors freshErrors) {
  ObjectNode of(Reading reading) {
    ArrayStatus status = reading.status();

    ObjectNode json =
        JsonNodeFactory.instance
            .objectNode()
            .put("name", status.name())
            .put("id", status.id().toString())
            .put("level", word(status.level()))
            .put("state", word(status.state()))
            .put("failures_tolerated", status.failuresTolerated())
            .put("problem", status.problem())
            .put("size_bytes", status.sizeBytes())
            .put("live_bytes", status.liveBytes())
            .put("user_bytes_written", status.userBytesWritten())
            .put("cleaner_bytes_written", status.cleanerBytesWritten())
            .put("lost_pages", status.lostPages())
            .put("reserve", status.reserve())
            .put("kernel", Codes.kernelName());
    json.set("members", members(reading, SlotNames.MEMBERS));
    json.set("cache", cache(reading));
    json.set("map", map(reading.map()));
    ignored(reading).forEach(json.putArray("ignored")::add);
    json.setAll(wear(reading).ofArray());
    json.set("settings", UpkeepJson.settings(reading.upkeep().settings()));
    json.setAll(UpkeepJson.repairs(reading.upkeep(), SlotNames.MEMBERS));
    json.set("lost_ranges", UpkeepJson.ranges(reading.upkeep().lost()));
    json.setAll(UpkeepJson.stale(reading.stale()));
    return json.set(
        "events", UpkeepJson.events(reading.tiers().stream().map(Reading::upkeep).toList()));
  }

  private static ObjectNode map(MapReport map) {
    return JsonNodeFactory.instance
        .objectNode()
        .put("cache_bytes", map.cacheBytes())
        .put("memory_bytes", map.memoryBytes())
        .put("whole_bytes", map.wholeBytes())
        .put("pages_read", map.pagesRead())
        .put("checkpoint_bytes_written", map.checkpointBytesWritten());
  }

  private WearJson wear(Reading reading) {
    return new WearJson(reading, drives.gauge(), Instant.now());
  }

  private ArrayNode members(Reading reading, SlotNames slots) {
    WearJson wear = wear(reading);
    ArrayNode members = JsonNodeFactory.instance.arrayNode();
    for (ArrayStatus.Member member : reading.status().members()) {
      boolean isActive = member.state() == ArrayStatus.MemberState.ACTIVE;
      members
          .addObject()
          .<ObjectNode>set("slot", slots.json(member.slot()))
          .put("path", member.path())
          .put("state", word(member.state()))
          .put("bytes_written", member.bytesWritten())
          .put("repaired_pages", member.repairedPages())
          .put("read_errors", member.readErrors())
          .put("read_errors_since_scrub", freshErrors.of(member))
          .put("slow", isActive && reading.upkeep().slowSlots().contains(member.slot()))
          .put("deleted", member.path() != null && reading.deleted().contains(member.path()))
          .setAll(wear.of(member));
    }
    return members;
  }

  private @Nullable ObjectNode cache(Reading reading) {
    ObjectNode json = reading.cache() == null ? null : CacheJson.of(reading.cache());
    Reading its = reading.cacheArray();
    if (json != null && its != null) {
      json.put("failures_tolerated", its.status().failuresTolerated());
      json.set("members", members(its, SlotNames.CACHE));
      json.setAll(UpkeepJson.repairs(its.upkeep(), SlotNames.CACHE));
    }
    return json;
  }

  /** What was said of a path at the start no longer holds once its drive has turned up. */
  private List<String> ignored(Reading reading) {
    Map<String, String> refusals = new TreeMap<>(watch.refusals());
    List<String> inUse =
        reading.tiers().stream()
            .flatMap(tier -> tier.status().members().stream())
            .map(ArrayStatus.Member::path)
            .filter(Objects::nonNull)
            .toList();
    List<String> lines = new ArrayList<>(drives.snapshot().skipped());
    lines.addAll(reading.status().ignored());
    Stream.concat(inUse.stream(), refusals.keySet().stream())
        .forEach(path -> lines.removeIf(line -> isAbout(line, path)));
    lines.addAll(refusals.values());
    return lines;
  }

  private static boolean isAbout(String line, String path) {
    String spaced = " " + line;
    return spaced.contains(" " + path + " ") || spaced.contains(" " + path + ":");
  }

  static String word(Enum<?> value) {
    return value.name().toLowerCase(Locale.ROOT);
  }
}
