package org.wearaid.daemon.service;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.wearaid.array.Drive;
import org.wearaid.array.OpenMode;
import org.wearaid.array.Volume;
import org.wearaid.block.BlockDevice;
import org.wearaid.daemon.attach.Attachment;
import org.wearaid.daemon.attach.Offer;
import org.wearaid.daemon.config.Security;
import org.wearaid.daemon.log.StandardStreams;
import org.wearaid.daemon.member.Members;
import org.wearaid.daemon.member.Selection;
import org.wearaid.daemon.metrics.Monitor;
import org.wearaid.daemon.setting.Setting;
import org.wearaid.emu.Timing;
import org.wearaid.nbd.Endpoint;

/** A volume being served. One thread opens and closes it; any may ask for its status. */
public final class Export implements Service, Closeable {
  private static final Logger LOG = LoggerFactory.getLogger(Export.class);

  private final OpenDrives drives;
  private final Volume volume;
  private final BlockDevice device;
  private final Endpoints endpoints;
  private final @Nullable Monitor monitor;
  private final ArrayRequests requests;

  private Export(
      OpenDrives drives,
      Volume volume,
      BlockDevice device,
      Endpoints endpoints,
      @Nullable Monitor monitor) {
    this.device = device;
    this.drives = drives;
    this.volume = volume;
    this.endpoints = endpoints;
    this.monitor = monitor;
    requests =
        new ArrayRequests(
            volume,
            drives,
            JsonNodeFactory.instance
                .objectNode()
                .put("mode", drives.mode().name().toLowerCase(Locale.ROOT).replace('_', '-'))
                .put("nbd_uri", endpoints.nbdUri())
                .put("metrics_url", metricsUrl())
                .put("pid", ProcessHandle.current().pid()));
    if (monitor != null) {
      monitor.follow(requests::reading);
    }
  }

  /** Opens the array and listens, at a private socket if {@code endpoint} is null. */
  public static Export open(
      List<Path> paths, OpenMode mode, @Nullable Endpoint endpoint, Timing timing)
      throws IOException {
    NbdAccess nbd = NbdAccess.ifNamed(endpoint, Security.DEFAULT);
    return open(Selection.all(paths), mode, new Outlets(nbd, null, null), timing, Map.of());
  }

  /**
   * The same, at any outlets. One that cannot work is refused before a member is opened.
   *
   * @param settings replace the array's own, before any client is let in
   */
  public static Export open(
      Selection selection,
      OpenMode mode,
      Outlets outlets,
      Timing timing,
      Map<Setting, String> settings)
      throws IOException {
    return open(selection, mode, outlets, timing, settings, 0);
  }

  /** The same, with a bound on the memory of the map: 0 for what suits the machine. */
  public static Export open(
      Selection selection,
      OpenMode mode,
      Outlets outlets,
      Timing timing,
      Map<Setting, String> settings,
      long mapCacheBytes)
      throws IOException {
    // First, so that NBD at the same port is found to be taken.
    Monitor monitor = listen(outlets.metrics());
    OpenDrives drives = null;
    Volume volume = null;
    try {
      Endpoints.check(outlets);
      drives = new OpenDrives(selection.open(mode, timing), mode, timing, selection::listedNow);
      volume = openVolume(drives, mapCacheBytes);
      ConfiguredSettings.apply(settings, volume);
      drives.overrideTecc(volume.upkeep().settings().teccThreshold());
      BlockDevice device = monitor == null ? volume : monitor.time(volume.status().name(), volume);
      return new Export(drives, volume, device, Endpoints.open(volume, device, outlets), monitor);
    } catch (IOException | RuntimeException e) {
      try (monitor;
          OpenDrives _ = drives;
          Volume _ = volume) {
        throw e;
      }
    }
  }

  private static @Nullable Monitor listen(Endpoint.@Nullable Tcp metrics) throws IOException {
    if (metrics == null) {
      return null;
    }
    EndpointCheck.requireFree(metrics);
    return Monitor.listen(metrics);
  }

  private static Volume openVolume(OpenDrives drives, long mapCacheBytes) throws IOException {
    Members members = drives.snapshot();
    try {
      Volume volume = Volume.open(members.drives(), drives.mode(), drives.gauge(), mapCacheBytes);
      members.skipped().forEach(reason -> LOG.warn("Skipped a member: {}", reason));
      return volume;
    } catch (IOException e) {
      if (members.skipped().isEmpty()) {
        throw e;
      }
      throw new IOException(
          e.getMessage() + " (skipped: " + String.join(" / ", members.skipped()) + ")", e);
    }
  }

  @Override
  public String uri() {
    String nbd = endpoints.nbdUri();
    return nbd != null ? nbd : String.valueOf(endpoints.file());
  }

  /** The volume, for a client in this process. Not the caller's to close. */
  public BlockDevice device() {
    return device;
  }

  /** Where Prometheus scrapes, if it may. */
  public @Nullable String metricsUrl() {
    return monitor == null ? null : monitor.url();
  }

  @Override
  public List<Drive> drives() {
    return drives.snapshot().drives();
  }

  @Override
  public ObjectNode status() {
    Path file = endpoints.file();
    return requests
        .status()
        .put("fuse_file", file == null ? null : file.toString())
        .put("log_dropped_lines", StandardStreams.droppedLines());
  }

  @Override
  public @Nullable String lossByStopping() {
    return requests.lossByStopping();
  }

  @Override
  public JsonNode answer(String command, JsonNode request) throws IOException {
    return switch (command) {
      case "status" -> status();
      case Offer.COMMAND -> endpoints.offer().toJson();
      case Offer.MOUNT_COMMAND -> {
        endpoints.mount();
        yield endpoints.offer().toJson();
      }
      case "replace", "add-spare" -> {
        Attachment.requireApart(endpoints.offer(), DriveRequests.pathIn(request, "drive"));
        yield requests.answer(command, request);
      }
      case "add-cache" -> {
        for (Path path : CacheRequests.drivesIn(request)) {
          Attachment.requireApart(endpoints.offer(), path);
        }
        yield requests.answer(command, request);
      }
      default -> requests.answer(command, request);
    };
  }

  /** Ends the clients' requests, flushes the volume and releases the members, in that order. */
  @Override
  public void close() throws IOException {
    try (monitor;
        drives;
        volume) {
      endpoints.close();
    }
  }
}
