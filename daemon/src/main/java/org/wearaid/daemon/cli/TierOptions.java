package org.wearaid.daemon.cli;

import com.fasterxml.jackson.databind.node.ObjectNode;
import org.wearaid.model.tier.MixedArray;
import org.wearaid.model.tier.Tier;
import picocli.CommandLine.Option;

/** The flash of a cache and of its storage. The defaults are the mixed-array paper's Table II. */
final class TierOptions {
  @Option(names = "--cache-pe-cycles", paramLabel = "N", description = "Default: 100000.")
  int cacheCycles = 100_000;

  @Option(names = "--cache-read-ms", paramLabel = "MS", description = "Default: 0.04.")
  double cacheReadMillis = 0.04;

  @Option(names = "--cache-write-ms", paramLabel = "MS", description = "Default: 0.2.")
  double cacheWriteMillis = 0.2;

  @Option(names = "--cache-write-amp", paramLabel = "FACTOR", description = "Default: 1.")
  double cacheAmplification = 1;

  @Option(names = "--storage-pe-cycles", paramLabel = "N", description = "Default: 10000.")
  int storageCycles = 10_000;

  @Option(names = "--storage-read-ms", paramLabel = "MS", description = "Default: 0.2.")
  double storageReadMillis = 0.2;

  @Option(names = "--storage-write-ms", paramLabel = "MS", description = "Default: 1.")
  double storageWriteMillis = 1;

  @Option(names = "--storage-write-amp", paramLabel = "FACTOR", description = "Default: 1.")
  double storageAmplification = 1;

  /** Of new drives. */
  MixedArray array(double cacheBytes, double storageBytes) {
    return new MixedArray(
        new Tier(cacheBytes, cacheCycles, 0, cacheAmplification, cacheReadMillis, cacheWriteMillis),
        new Tier(
            storageBytes,
            storageCycles,
            0,
            storageAmplification,
            storageReadMillis,
            storageWriteMillis));
  }

  static void putSizes(ObjectNode json, MixedArray array) {
    json.put("cache_bytes", (long) array.cache().capacityBytes())
        .put("storage_bytes", (long) array.storage().capacityBytes());
  }
}
