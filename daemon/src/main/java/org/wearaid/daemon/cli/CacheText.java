package org.wearaid.daemon.cli;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.List;

/** What {@code status}, {@code create} and {@code add-cache} say of a cache. */
final class CacheText {
  private CacheText() {}

  static List<String> summary(JsonNode status) {
    JsonNode cache = status.path("cache");
    if (!cache.isObject()) {
      return List.of();
    }
    String state = cache.path("state").asText().replace('_', '-');
    String problem = cache.hasNonNull("problem") ? ": " + cache.path("problem").asText() : "";
    if (!cache.has("size_bytes")) {
      return List.of(StatusText.field("cache", state + problem));
    }
    List<String> lines = new ArrayList<>();
    lines.add(
        StatusText.field(
            "cache",
            "%s%s; %s of %s used, %s dirty"
                .formatted(
                    state,
                    problem,
                    size(cache, "used_bytes"),
                    size(cache, "size_bytes"),
                    size(cache, "dirty_bytes"))));
    lines.add(
        StatusText.field(
            "",
            "hits: %s of reads, %s of writes; %s"
                .formatted(hits(cache, "read"), hits(cache, "write"), admission(status))));
    if (cache.path("less_redundant").asBoolean()) {
      boolean isReliedOn = state.equals("write-back") || state.equals("draining");
      lines.add(
          StatusText.field(
              "", lessRedundant(cache.path("failures_tolerated").asInt(), isReliedOn)));
    }
    return lines;
  }

  static String lessRedundant(int failuresTolerated, boolean writesBack) {
    String fact = "The cache is less redundant than the array";
    if (!writesBack) {
      return fact + ", but holds only copies.";
    }
    return fact
        + (failuresTolerated > 0
            ? ": losing both drives of a pair loses data."
            : ": losing one drive can lose data.");
  }

  private static String hits(JsonNode cache, String operation) {
    double hitBytes = cache.path(operation + "_hit_bytes").asDouble();
    double allBytes = hitBytes + cache.path(operation + "_miss_bytes").asDouble();
    return allBytes == 0 ? "-" : percent(hitBytes / allBytes);
  }

  private static String admission(JsonNode status) {
    double read = status.at("/cache/read_threshold").asDouble();
    String policy = status.at("/settings/cache-admit").asText().replaceFirst(":.*", "");
    return switch (policy) {
      case "lru" -> "all misses enter";
      case "size" -> "size threshold " + Units.size((long) read);
      case "hotness" -> "hotness threshold " + (long) read;
      default ->
          "%s of read misses and %s of write misses enter"
              .formatted(percent(read), percent(status.at("/cache/write_threshold").asDouble()));
    };
  }

  private static String percent(double share) {
    return Math.round(100 * share) + "%";
  }

  private static String size(JsonNode cache, String key) {
    return Units.size(cache.path(key).asLong());
  }
}
