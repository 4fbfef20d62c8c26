package org.wearaid.daemon.service;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.Executors;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.ArrayStatus;
import org.wearaid.array.OpenMode;
import org.wearaid.array.Settings;
import org.wearaid.array.UsageReport;
import org.wearaid.array.Volume;
import org.wearaid.daemon.emu.DriveOrder;
import org.wearaid.daemon.metrics.Reading;
import org.wearaid.daemon.setting.Setting;

/** Answers the control requests that concern an array. Any thread may ask. */
final class ArrayRequests {
  private static final Duration WATCH_INTERVAL = Duration.ofSeconds(1);

  private final Volume volume;
  private final OpenDrives drives;
  private final ObjectNode daemonStatus;
  private final DriveRequests driveRequests;
  private final CacheRequests cacheRequests;
  private final DriveWatch watch;
  private final FreshErrors freshErrors = new FreshErrors();

  /**
   * Also starts the watch over the drives, which ends when they are closed.
   *
   * @param daemonStatus the keys of {@code status} that describe the daemon, and never change
   */
  ArrayRequests(Volume volume, OpenDrives drives, ObjectNode daemonStatus) {
    this.volume = volume;
    this.drives = drives;
    this.daemonStatus = daemonStatus;
    ThreadFactory threads = Thread.ofPlatform().daemon().name("watch-", 0).factory();
    driveRequests = new DriveRequests(volume, drives);
    cacheRequests = new CacheRequests(volume, drives);
    watch = new DriveWatch(volume, drives, Executors.newCachedThreadPool(threads));

    threads.newThread(this::keepWatch).start();
  }

  private void keepWatch() {
    while (!drives.isClosed()) {
      watch.step();
      tiers().forEach(tier -> freshErrors.observe(tier.upkeep(), tier.status()));
      LockSupport.parkNanos(WATCH_INTERVAL.toNanos());
    }
  }

  private Stream<Volume> tiers() {
    return Stream.concat(Stream.of(volume), Stream.ofNullable(volume.cacheArray()));
  }

  JsonNode answer(String command, JsonNode request) throws IOException {
    return switch (command) {
      case "status" -> status();
      case DriveOrder.COMMAND -> DriveOrder.answer(request, drives.snapshot().drives());
      case "usage" -> usage();
      case "scrub" -> scrub(request);
      case "set" -> set(request);
      case "replace" -> writableDrives().about(request).replace(request);
      case "add-spare" -> writableDrives().addSpare(request);
      case "fail" -> writableDrives().about(request).fail(request);
      case "add-cache" -> writableCache().add(request);
      case "drain-cache" -> {
        requireWritable();
        volume.drainCache();
        yield status();
      }
      case "remove-cache" -> {
        writableCache().remove();
        yield status();
      }
      default -> throw Daemon.unknown(command);
    };
  }

  /** Waits for no drive, beyond a moment for an emulated one. */
  ObjectNode status() {
    Reading reading = reading();
    reading.tiers().forEach(tier -> freshErrors.observe(tier.upkeep(), tier.status()));
    return new StatusJson(drives, watch, freshErrors).of(reading).setAll(daemonStatus);
  }

  /** The status, and what else a plan needs. */
  private ObjectNode usage() {
    UsageReport usage = volume.usage();
    return status()
        .put("member_bytes", usage.memberBytes())
        .put("slots", usage.memberCount())
        .put("user_bytes_per_day", usage.userBytesPerDay())
        .put("member_bytes_per_day", usage.memberBytesPerDay())
        .put("life_used", usage.lifeUsed())
        .put("endurance_bytes", usage.enduranceBytes());
  }

  @Nullable String lossByStopping() {
    Set<String> deleted = watch.deletedPaths();
    return tiers()
        .flatMap(tier -> tier.status().members().stream())
        .filter(member -> member.state() == ArrayStatus.MemberState.ACTIVE)
        .filter(member -> member.path() != null && deleted.contains(member.path()))
        .map(member -> member.path() + " was deleted, and its data ends with the daemon")
        .findFirst()
        .orElse(null);
  }

  /** What {@code status} and the metrics show. May wait a moment for each emulated SSD. */
  Reading reading() {
    return Reading.of(volume, drives.emulated(), watch.deletedPaths());
  }

  private ObjectNode scrub(JsonNode request) throws IOException {
    requireWritable();
    boolean wasRunning = tiers().anyMatch(tier -> tier.upkeep().scrub() != null);
    if (!request.path("cancel").asBoolean()) {
      volume.scrub();
    } else if (wasRunning) {
      volume.cancelScrub();
    }
    return status().put("was_running", wasRunning);
  }

  private ObjectNode set(JsonNode request) throws IOException {
    requireWritable();
    String value = request.path("value").asText();
    try {
      Setting setting = Setting.named(request.path("key").asText());
      var _ = setting.apply(Settings.DEFAULT, value);
      volume.configure(settings -> setting.apply(settings, value));
    } catch (IllegalArgumentException e) {
      throw new IOException(e.getMessage(), e);
    } finally {
      passOnTecc();
    }
    return status();
  }

  /** One at a time, or the earlier of two changes could reach the drives last. */
  private synchronized void passOnTecc() {
    drives.overrideTecc(volume.upkeep().settings().teccThreshold());
  }

  private DriveRequests writableDrives() throws IOException {
    requireWritable();
    return driveRequests;
  }

  private CacheRequests writableCache() throws IOException {
    requireWritable();
    return cacheRequests;
  }

  private void requireWritable() throws IOException {
    if (drives.mode() != OpenMode.READ_WRITE) {
      throw new IOException(
          "the array is served read-only; serve it without --read-only and --salvage first");
    }
  }
}
