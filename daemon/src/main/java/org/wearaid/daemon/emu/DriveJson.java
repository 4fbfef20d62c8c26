package org.wearaid.daemon.emu;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.time.Duration;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import org.wearaid.emu.Counter;
import org.wearaid.emu.DriveInfo;
import org.wearaid.emu.spec.Cells;
import org.wearaid.emu.spec.DriveSpec;
import org.wearaid.emu.spec.Firmware;
import org.wearaid.emu.spec.Geometry;
import org.wearaid.emu.spec.Origin;
import org.wearaid.emu.spec.Preset;
import org.wearaid.model.error.ErrorModel;
import org.wearaid.model.error.SafePeriod;

/** A drive's info under the keys that scripts rely on. Add keys; never rename or drop one. */
final class DriveJson {
  private static final double DAY_SECONDS = Duration.ofDays(1).toSeconds();

  private DriveJson() {}

  static ObjectNode of(DriveInfo info) {
    return of(info, info.spec().firmware().teccThreshold());
  }

  /** With the TECC threshold that an array has put in the place of the drive's own. */
  static ObjectNode of(DriveInfo info, double teccThreshold) {
    long hostBytes = info.count(Counter.HOST_BYTES_WRITTEN);
    long flashBytes = info.flashBytesWritten();
    boolean hasParity = info.spec().firmware().parities() > 0;
    ObjectNode json =
        JsonNodeFactory.instance
            .objectNode()
            .put("size_bytes", info.spec().geometry().sizeBytes())
            .put("live_bytes", (long) info.livePages() * Geometry.PAGE_BYTES)
            .put("dead", info.dead())
            .put("life_used", info.lifeUsed())
            .put("age_days", info.age().toSeconds() / DAY_SECONDS)
            .put("safe_days", days(info.spec().safePeriod(), info))
            .put(
                "extended_safe_days",
                hasParity ? days(info.spec().extendedSafePeriod(), info) : null)
            .put("tecc_threshold", teccThreshold)
            .put("host_bytes_read", info.count(Counter.HOST_BYTES_READ))
            .put("host_bytes_written", hostBytes)
            .put("flash_bytes_written", flashBytes)
            .put("write_amplification", hostBytes == 0 ? null : (double) flashBytes / hostBytes);
    json.putObject("flash_pages_written")
        .put("host", info.count(Counter.HOST_PAGES))
        .put("cleaning", info.count(Counter.CLEANING_PAGES))
        .put("wear_levelling", info.count(Counter.WEAR_LEVELLING_PAGES))
        .put("ecc_write_back", info.count(Counter.WRITE_BACK_PAGES))
        .put("refresh", info.count(Counter.REFRESH_PAGES))
        .put("parity", info.count(Counter.PARITY_PAGES))
        .put("read_after_write", info.count(Counter.VERIFY_PAGES));
    json.putObject("erase_counts")
        .put("min", info.wear().minCycles())
        .put("mean", info.wear().meanCycles())
        .put("max", info.wear().maxCycles());
    return json.put("block_erases", info.count(Counter.BLOCK_ERASES))
        .put("corrected_bits", info.count(Counter.CORRECTED_BITS))
        .put("uncorrectable_reads", info.count(Counter.UNCORRECTABLE_READS))
        .put("parity_recoveries", info.count(Counter.PARITY_RECOVERIES))
        .put("lost_pages", info.count(Counter.LOST_PAGES))
        .put("bad_blocks", info.count(Counter.BAD_BLOCKS))
        .put("spare_blocks_left", info.spareBlocksLeft())
        .set("spec", of(info.spec()));
  }

  /** For data written now, into the next cycle of a superblock of mean wear. Null if endless. */
  private static @Nullable Double days(SafePeriod period, DriveInfo info) {
    double days = period.days(info.wear().meanCycles() + 1);
    return Double.isFinite(days) ? days : null;
  }

  private static @Nullable String name(@Nullable ErrorModel model) {
    if (model == null) {
      return null;
    }
    return model.equals(ErrorModel.POWER_LAW) ? "power-law" : "exponential";
  }

  private static ObjectNode of(DriveSpec spec) {
    Origin origin = Origin.of(spec.cells());
    Preset preset = origin.preset();
    Geometry geometry = spec.geometry();
    Cells cells = spec.cells();
    Firmware firmware = spec.firmware();
    return JsonNodeFactory.instance
        .objectNode()
        .put("preset", preset == null ? null : preset.name().toLowerCase(Locale.ROOT))
        .put("preset_modified", origin.modified())
        .put("overprovision", geometry.overprovision())
        .put("chips", geometry.chips())
        .put("pages_per_block", geometry.pagesPerBlock())
        .put("superblocks", geometry.superblocks())
        .put("spare_blocks", geometry.spareBlocks())
        .put("pe_cycles", cells.peCycles())
        .put("error_model", name(origin.errors()))
        .put("curve_cycles", origin.curveCycles())
        .put("codewords", cells.ecc().codewords())
        .put("ecc_bits", cells.ecc().correctableBits())
        .put("read_us", cells.latency().readMicros())
        .put("program_us", cells.latency().programMicros())
        .put("erase_us", cells.latency().eraseMicros())
        .put("gc", firmware.cleaning().name().toLowerCase(Locale.ROOT))
        .put("wear_gap", firmware.wearGap())
        .put("tecc_threshold", firmware.teccThreshold())
        .put("read_after_write", firmware.readAfterWrite())
        .put("read_reclaim", firmware.readReclaim())
        .put("retention", firmware.retention().name().toLowerCase(Locale.ROOT))
        .put("parities", firmware.parities())
        .put("separation", firmware.separation().name().toLowerCase(Locale.ROOT))
        .put("seed", spec.seed());
  }
}
