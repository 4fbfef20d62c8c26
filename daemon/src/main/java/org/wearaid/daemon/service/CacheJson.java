package org.wearaid.daemon.service;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.time.Duration;
import org.wearaid.array.CacheStatus;

/** The keys of {@code status} that describe a cache's work. Add keys; never rename or drop one. */
final class CacheJson {
  private CacheJson() {}

  static ObjectNode of(CacheStatus cache) {
    ObjectNode json =
        JsonNodeFactory.instance
            .objectNode()
            .put("state", StatusJson.word(cache.state()))
            .put("problem", cache.problem());
    if (cache.state() == CacheStatus.State.MISSING) {
      return json;
    }
    Duration latency = cache.latency();
    return json.put("less_redundant", cache.isLessRedundant())
        .put("removing", cache.isLeaving())
        .put("size_bytes", cache.capacityBytes())
        .put("used_bytes", cache.cachedBytes())
        .put("dirty_bytes", cache.dirtyBytes())
        .put("read_hit_bytes", cache.readHitBytes())
        .put("read_miss_bytes", cache.readMissBytes())
        .put("write_hit_bytes", cache.writeHitBytes())
        .put("write_miss_bytes", cache.writeMissBytes())
        .put("written_back_bytes", cache.writtenBackBytes())
        .put("read_threshold", cache.readThreshold())
        .put("write_threshold", cache.writeThreshold())
        .put("latency_ms", latency == null ? null : Double.valueOf(latency.toNanos() / 1e6));
  }
}
