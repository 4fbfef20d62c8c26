package org.wearaid.daemon.service;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.wearaid.array.Drive;
import org.wearaid.array.OpenMode;
import org.wearaid.array.Volume;
import org.wearaid.block.BlockDevice;
import org.wearaid.daemon.control.RuntimeFolder;
import org.wearaid.daemon.member.Members;
import org.wearaid.daemon.member.Selection;
import org.wearaid.emu.Timing;
import org.wearaid.nbd.Endpoint;
import org.wearaid.nbd.NbdServer;

/** A volume being served. One thread opens and closes it; any may ask for its status. */
public final class Export implements Service, Closeable {
  private static final Logger LOG = LoggerFactory.getLogger(Export.class);

  private final OpenDrives drives;
  private final Volume volume;
  private final NbdServer server;
  private final ArrayRequests requests;

  private Export(OpenDrives drives, Volume volume, NbdServer server, OpenMode mode) {
    this.drives = drives;
    this.volume = volume;
    this.server = server;
    requests =
        new ArrayRequests(
            volume,
            drives,
            JsonNodeFactory.instance
                .objectNode()
                .put("mode", mode.name().toLowerCase(Locale.ROOT).replace('_', '-'))
                .put("nbd_uri", server.endpoint().uri(volume.status().name()))
                .put("pid", ProcessHandle.current().pid()));
  }

  /** Opens the array and listens, at a private socket if {@code endpoint} is null. */
  public static Export open(
      List<Path> paths, OpenMode mode, @Nullable Endpoint endpoint, Timing timing)
      throws IOException {
    return open(Selection.all(paths), mode, endpoint, timing);
  }

  /** The same, for the drives of a selection. */
  public static Export open(
      Selection selection, OpenMode mode, @Nullable Endpoint endpoint, Timing timing)
      throws IOException {
    if (endpoint != null) {
      EndpointCheck.requireFree(endpoint);
    }
    Members members = selection.open(mode, timing);
    Volume volume = null;
    try {
      volume = openVolume(members, mode);
      return new Export(
          new OpenDrives(members, mode, timing, selection::listedNow),
          volume,
          listen(volume, endpoint),
          mode);
    } catch (IOException | RuntimeException e) {
      Volume opened = volume;
      try (members;
          opened) {
        throw e;
      }
    }
  }

  private static Volume openVolume(Members members, OpenMode mode) throws IOException {
    try {
      Volume volume = Volume.open(members.drives(), mode);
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

  private static NbdServer listen(Volume volume, @Nullable Endpoint endpoint) throws IOException {
    String name = volume.status().name();
    if (endpoint == null) {
      endpoint = Endpoint.parse("unix:" + RuntimeFolder.nbdSocket(name));
    }
    return listen(endpoint, name, volume);
  }

  static NbdServer listen(Endpoint endpoint, String name, BlockDevice device) throws IOException {
    if (!endpoint.isLoopbackOrUnix()) {
      LOG.warn("NBD has no authentication: whoever reaches {} has the volume", endpoint.uri(name));
    }
    return NbdServer.start(endpoint, name, device);
  }

  @Override
  public String uri() {
    return server.endpoint().uri(volume.status().name());
  }

  @Override
  public List<Drive> drives() {
    return drives.snapshot().drives();
  }

  @Override
  public ObjectNode status() {
    return requests.status();
  }

  @Override
  public JsonNode answer(String command, JsonNode request) throws IOException {
    return requests.answer(command, request);
  }

  /** Ends the clients' requests, flushes the volume and releases the members, in that order. */
  @Override
  public void close() throws IOException {
    try (drives;
        volume) {
      server.close();
    }
  }
}
