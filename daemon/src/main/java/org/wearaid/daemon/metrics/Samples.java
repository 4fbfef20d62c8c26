package org.wearaid.daemon.metrics;

import io.micrometer.core.instrument.Tags;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.ArrayStatus;
import org.wearaid.array.CacheStatus;
import org.wearaid.array.MapReport;
import org.wearaid.array.RetentionReport;
import org.wearaid.array.Settings;
import org.wearaid.array.Traffic;
import org.wearaid.array.Upkeep;
import org.wearaid.array.WearReport;
import org.wearaid.daemon.member.SlotNames;
import org.wearaid.emu.Counter;
import org.wearaid.emu.DriveInfo;
import org.wearaid.emu.spec.Geometry;
import org.wearaid.erasure.Codes;

/** Turns a reading into the value of each series. What is unknown has no series. */
final class Samples {
  private static final Tags NONE = Tags.empty();

  /** Named as in {@code emu info}. */
  private static final Map<Counter, String> FLASH_CAUSES =
      Map.of(
          Counter.HOST_PAGES, "host",
          Counter.CLEANING_PAGES, "cleaning",
          Counter.WEAR_LEVELLING_PAGES, "wear_levelling",
          Counter.WRITE_BACK_PAGES, "ecc_write_back",
          Counter.REFRESH_PAGES, "refresh",
          Counter.PARITY_PAGES, "parity",
          Counter.VERIFY_PAGES, "read_after_write");

  private final Map<Series, Double> values = new LinkedHashMap<>();

  private Samples() {}

  static Map<Series, Double> of(Reading reading) {
    Samples samples = new Samples();
    samples.array(reading.status());
    samples.put(Metric.VOLUME_STALE_PAGES, NONE, reading.stale().pageCount());
    samples.traffic(reading.traffic());
    samples.map(reading.map());
    samples.tier("storage", reading, SlotNames.MEMBERS);
    if (reading.cacheArray() != null) {
      samples.tier("cache", reading.cacheArray(), SlotNames.CACHE);
    }
    if (reading.cache() != null) {
      samples.cache(reading.cache(), reading.upkeep().settings());
    }
    samples.runningScrub(reading.upkeep().scrub());
    samples.scrubHistory(reading.upkeep());
    samples.separation(reading.wear().separation(), reading.upkeep().settings());
    samples.retention(reading.retention(), reading.upkeep().settings());
    return samples.values;
  }

  private void array(ArrayStatus status) {
    Tags identity = Tags.of("id", status.id().toString(), "level", word(status.level()));
    put(Metric.ARRAY_INFO, identity.and("kernel", Codes.kernelName()), 1);
    putState(Metric.ARRAY_STATE, NONE, status.state());
    put(Metric.ARRAY_FAILURES_TOLERATED, NONE, status.failuresTolerated());
    put(Metric.ARRAY_WRITES_FAILING, NONE, status.problem() != null);
    put(Metric.ARRAY_RESERVE_RATIO, NONE, status.reserve());
    put(Metric.VOLUME_SIZE_BYTES, NONE, status.sizeBytes());
    put(Metric.VOLUME_LIVE_BYTES, NONE, status.liveBytes());
    put(Metric.VOLUME_LOST_PAGES, NONE, status.lostPages());
  }

  private void map(MapReport map) {
    put(Metric.MAP_CACHE_BYTES, NONE, map.cacheBytes());
    put(Metric.MAP_MEMORY_BYTES, NONE, map.memoryBytes());
    put(Metric.MAP_WHOLE_BYTES, NONE, map.wholeBytes());
    put(Metric.MAP_READ_PAGES, NONE, map.pagesRead());
    put(Metric.MAP_CHECKPOINT_BYTES, NONE, map.checkpointBytesWritten());
  }

  private void traffic(Traffic traffic) {
    Map.of(
            "user",
            traffic.userBytes(),
            "parity",
            traffic.parityBytes(),
            "cleaning",
            traffic.cleaningBytes(),
            "metadata",
            traffic.metadataBytes(),
            "repair",
            traffic.repairBytes(),
            "vertical_parity",
            traffic.verticalParityBytes(),
            "dummy",
            traffic.dummyBytes())
        .forEach((cause, bytes) -> put(Metric.ARRAY_WRITTEN_BYTES, Tags.of("cause", cause), bytes));
    if (traffic.userBytes() > 0) {
      double ratio = (double) traffic.totalBytes() / traffic.userBytes();
      put(Metric.ARRAY_WRITE_AMPLIFICATION_RATIO, NONE, ratio);
    }
  }

  private void tier(String name, Reading reading, SlotNames slots) {
    for (ArrayStatus.Member member : reading.status().members()) {
      member(member, reading, labels(slots.of(member.slot()), member.path()));
    }
    for (Upkeep.Rebuild rebuild : reading.upkeep().rebuilds()) {
      rebuild(rebuild, labels(slots.of(rebuild.slot()), rebuild.path()));
    }
    put(Metric.TIER_TIME_LEFT_SECONDS, Tags.of("tier", name), reading.timeLeft());
  }

  private void cache(CacheStatus cache, Settings settings) {
    putState(Metric.CACHE_STATE, NONE, cache.state());
    if (cache.state() == CacheStatus.State.MISSING) {
      return;
    }
    put(Metric.CACHE_SIZE_BYTES, NONE, cache.capacityBytes());
    put(Metric.CACHE_USED_BYTES, NONE, cache.cachedBytes());
    put(Metric.CACHE_DIRTY_BYTES, NONE, cache.dirtyBytes());
    put(Metric.CACHE_WRITTEN_BACK_BYTES, NONE, cache.writtenBackBytes());
    Tags read = Tags.of("operation", "read");
    Tags write = Tags.of("operation", "write");
    put(Metric.CACHE_LOOKUP_BYTES, read.and("result", "hit"), cache.readHitBytes());
    put(Metric.CACHE_LOOKUP_BYTES, read.and("result", "miss"), cache.readMissBytes());
    put(Metric.CACHE_LOOKUP_BYTES, write.and("result", "hit"), cache.writeHitBytes());
    put(Metric.CACHE_LOOKUP_BYTES, write.and("result", "miss"), cache.writeMissBytes());
    Tags policy = Tags.of("policy", word(settings.cacheAdmit()));
    put(Metric.CACHE_THRESHOLD, read.and(policy), cache.readThreshold());
    put(Metric.CACHE_THRESHOLD, write.and(policy), cache.writeThreshold());
  }

  private void member(ArrayStatus.Member member, Reading reading, Tags labels) {
    String path = member.path();
    putState(Metric.MEMBER_STATE, labels, member.state());
    if (path == null) {
      return;
    }
    boolean isActive = member.state() == ArrayStatus.MemberState.ACTIVE;
    boolean isSlow = isActive && reading.upkeep().slowSlots().contains(member.slot());
    put(Metric.MEMBER_SLOW, labels, isSlow);
    put(Metric.MEMBER_DELETED, labels, reading.deleted().contains(path));
    put(Metric.MEMBER_WRITTEN_BYTES, labels, member.bytesWritten());
    put(Metric.MEMBER_READ_ERRORS, labels, member.readErrors());
    put(Metric.MEMBER_REPAIRED_PAGES, labels, member.repairedPages());
    WearReport.Member wear = reading.wearOf(member);
    if (wear != null) {
      wear(wear, labels);
    }
    Reading.Emulated emulated = reading.emulatedAs(member);
    if (emulated != null) {
      put(Metric.EMU_TECC_THRESHOLD_RATIO, labels, emulated.teccThreshold());
      emulated(emulated.info(), labels);
    }
  }

  private void wear(WearReport.Member wear, Tags labels) {
    if (wear.lifeUsed() != null) {
      put(Metric.MEMBER_LIFE_USED_RATIO, labels, wear.lifeUsed());
    }
    if (wear.source() != null) {
      put(Metric.MEMBER_WEAR_INFO, labels.and("source", word(wear.source())), 1);
    }
    put(Metric.MEMBER_WEAR_AGE_SECONDS, labels, wear.readingAge());
    put(Metric.MEMBER_TIME_LEFT_SECONDS, labels, wear.timeLeft());
    put(Metric.MEMBER_DUMMY_WRITTEN_BYTES, labels, wear.dummyBytesWritten());
  }

  private void separation(WearReport.Separation separation, Settings settings) {
    putState(Metric.FSI_STATE, NONE, separation.state());
    put(Metric.FSI_TARGET_SECONDS, NONE, settings.fsi());
    put(Metric.FSI_PROJECTED_SECONDS, NONE, separation.projected());
    put(Metric.FSI_SLOWDOWN_RATIO, NONE, separation.slowdown());
  }

  private void retention(RetentionReport retention, Settings settings) {
    putChoice(Metric.RETENTION_POLICY, NONE, "policy", settings.retention());
    put(Metric.RETENTION_SAFE_PERIOD_SECONDS, NONE, retention.safePeriod());
    put(Metric.RETENTION_EXTENDED_SAFE_PERIOD_SECONDS, NONE, retention.extendedSafePeriod());
    put(Metric.RETENTION_OLDEST_DATA_SECONDS, NONE, retention.oldestData());
    put(Metric.RETENTION_VERTICAL_PARITY_PAGES, NONE, retention.verticalParityPages());
    put(Metric.RETENTION_DUE_SEGMENTS, NONE, retention.dueSegments());
    Map.of(
            "covered", retention.coveredSegments(),
            "refreshed", retention.refreshedSegments(),
            "rewritten", retention.rewrittenSegments())
        .forEach(
            (action, count) -> put(Metric.RETENTION_SEGMENTS, Tags.of("action", action), count));
  }

  private void emulated(DriveInfo info, Tags labels) {
    put(Metric.EMU_MEAN_PE_CYCLES, labels, info.wear().meanCycles());
    put(Metric.EMU_MAX_PE_CYCLES, labels, info.wear().maxCycles());
    put(Metric.EMU_RATED_PE_CYCLES, labels, info.spec().cells().peCycles());
    put(Metric.EMU_BAD_BLOCKS, labels, info.count(Counter.BAD_BLOCKS));
    put(Metric.EMU_SPARE_BLOCKS, labels, info.spareBlocksLeft());
    put(Metric.EMU_DEAD, labels, info.dead());
    put(Metric.EMU_CORRECTED_BIT_ERRORS, labels, info.count(Counter.CORRECTED_BITS));
    put(Metric.EMU_UNCORRECTABLE_READS, labels, info.count(Counter.UNCORRECTABLE_READS));
    put(Metric.EMU_PARITY_RECOVERIES, labels, info.count(Counter.PARITY_RECOVERIES));
    FLASH_CAUSES.forEach(
        (pages, cause) ->
            put(
                Metric.EMU_FLASH_WRITTEN_BYTES,
                labels.and("cause", cause),
                info.count(pages) * Geometry.PAGE_BYTES));
  }

  private void rebuild(Upkeep.Rebuild rebuild, Tags labels) {
    put(Metric.REBUILD_DONE_BYTES, labels, rebuild.progress().doneBytes());
    put(Metric.REBUILD_SIZE_BYTES, labels, rebuild.progress().totalBytes());
    put(Metric.REBUILD_TIME_LEFT_SECONDS, labels, rebuild.progress().timeLeft());
    put(Metric.REBUILD_PAUSED, labels, rebuild.pause() != null);
  }

  private void runningScrub(Upkeep.@Nullable Scrub scrub) {
    put(Metric.SCRUB_RUNNING, NONE, scrub != null);
    if (scrub != null) {
      put(Metric.SCRUB_DONE_BYTES, NONE, scrub.progress().doneBytes());
      put(Metric.SCRUB_SIZE_BYTES, NONE, scrub.progress().totalBytes());
      put(Metric.SCRUB_TIME_LEFT_SECONDS, NONE, scrub.progress().timeLeft());
      put(Metric.SCRUB_PAUSED, NONE, scrub.pause() != null);
    }
  }

  private void scrubHistory(Upkeep upkeep) {
    put(Metric.SCRUB_INTERVAL_SECONDS, NONE, upkeep.settings().scrubInterval());
    Upkeep.ScrubResult last = upkeep.lastScrub();
    if (last != null) {
      put(Metric.SCRUB_LAST_END_TIMESTAMP_SECONDS, NONE, last.ended().getEpochSecond());
      put(Metric.SCRUB_LAST_REPAIRED_PAGES, NONE, last.repairedPages());
      put(Metric.SCRUB_LAST_UNREPAIRED_PAGES, NONE, last.unrepairedPages());
    }
  }

  /** Prometheus takes an empty label for none. */
  private static Tags labels(String slot, @Nullable String path) {
    return Tags.of("slot", slot, "path", Objects.toString(path, ""));
  }

  private <S extends Enum<S>> void putState(Metric metric, Tags labels, S present) {
    putChoice(metric, labels, "state", present);
  }

  private <S extends Enum<S>> void putChoice(Metric metric, Tags labels, String label, S present) {
    for (S choice : present.getDeclaringClass().getEnumConstants()) {
      put(metric, labels.and(label, word(choice)), choice == present);
    }
  }

  private void put(Metric metric, Tags labels, @Nullable Duration time) {
    if (time != null) {
      put(metric, labels, time.toSeconds());
    }
  }

  private void put(Metric metric, Tags labels, boolean isSo) {
    put(metric, labels, isSo ? 1 : 0);
  }

  private void put(Metric metric, Tags labels, Number value) {
    values.put(new Series(metric, labels), value.doubleValue());
  }

  private static String word(Enum<?> value) {
    return value.name().toLowerCase(Locale.ROOT);
  }
}
