package org.wearaid.daemon.service;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.wearaid.array.ArrayCreator;
import org.wearaid.array.Drive;
import org.wearaid.array.Volume;
import org.wearaid.daemon.member.Creation;
import org.wearaid.daemon.member.Members;
import org.wearaid.daemon.service.OpenDrives.Held;

/**
 * Carries out {@code add-cache}, whose request lists the paths "drives", and {@code remove-cache}.
 */
final class CacheRequests {
  private final Volume volume;
  private final OpenDrives drives;
  private final DriveRequests paths;

  CacheRequests(Volume volume, OpenDrives drives) {
    this.volume = volume;
    this.drives = drives;
    this.paths = new DriveRequests(volume, drives);
  }

  static List<Path> drivesIn(JsonNode request) throws IOException {
    List<Path> paths = new ArrayList<>();
    for (JsonNode path : request.path("drives")) {
      paths.add(DriveRequests.path(path));
    }
    return paths;
  }

  /** Writes to no drive until all have passed every check. Returns an entry for each. */
  synchronized ArrayNode add(JsonNode request) throws IOException {
    if (volume.cache() != null) {
      throw new IOException("the array has a cache already; remove that first, with remove-cache");
    }
    List<Path> wanted = drivesIn(request);
    Members.requireDistinct(wanted);
    try {
      offer(wanted, new ArrayList<>(), request.path("force").asBoolean());
    } catch (IllegalArgumentException e) {
      throw new IOException(e.getMessage(), e);
    }
    ArrayNode taken = JsonNodeFactory.instance.arrayNode();
    wanted.forEach(path -> taken.add(paths.taken(path.toString())));
    return taken;
  }

  /** Each offer stays open around the next, so that all the drives are held, or none. */
  private void offer(List<Path> wanted, List<Drive> opened, boolean force) throws IOException {
    if (opened.size() == wanted.size()) {
      ArrayCreator.checkCache(opened);
      Creation.clear(opened, force);
      volume.addCache(opened);
      return;
    }
    Path path = wanted.get(opened.size());
    paths.requireUnused(path);
    drives.offer(
        path,
        drive -> {
          opened.add(drive);
          offer(wanted, opened, force);
        });
  }

  /** Waits until the cache is drained and its drives are free. */
  void remove() throws IOException {
    volume.removeCache();
    for (Held held : drives.held()) {
      if (!volume.drivesInUse().contains(held.path())) {
        drives.releaseAndWait(held);
      }
    }
  }
}
