package org.wearaid.daemon.service;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.wearaid.array.ArrayStatus.Member;
import org.wearaid.array.ArrayStatus.MemberState;
import org.wearaid.array.MemberInfo;
import org.wearaid.array.OpenMode;
import org.wearaid.array.Volume;
import org.wearaid.daemon.member.Newcomer;
import org.wearaid.daemon.member.Sighting;
import org.wearaid.daemon.service.OpenDrives.Held;

/**
 * Follows the drives as they come and go: offers the array one that turns up, drops one that was
 * deleted, and closes those that it is done with.
 *
 * <p>One thread steps it, and any may ask what it found. Each path is looked at by a task of its
 * own, one at a time, so that one which hangs holds up no other.
 */
final class DriveWatch {
  private static final Logger LOG = LoggerFactory.getLogger(DriveWatch.class);
  private static final String LISTING = "the list of members";

  private final Volume volume;
  private final OpenDrives drives;
  private final Executor tasks;
  private final Set<String> busy = ConcurrentHashMap.newKeySet();
  private final Set<String> everHeld = new HashSet<>();
  private final Set<Held> deleted = ConcurrentHashMap.newKeySet();
  private final Map<String, FileTime> lastChange = new ConcurrentHashMap<>();
  private final Map<String, String> refusals = new ConcurrentHashMap<>();
  private volatile List<Path> listed = List.of();

  DriveWatch(Volume volume, OpenDrives drives, Executor tasks) {
    this.volume = volume;
    this.drives = drives;
    this.tasks = tasks;
  }

  /** Those of the drives in use that have lost their last name. */
  Set<String> deletedPaths() {
    return deleted.stream().map(Held::path).collect(Collectors.toUnmodifiableSet());
  }

  /** By path, why a drive of this array that turned up was not taken. */
  Map<String, String> refusals() {
    return Map.copyOf(refusals);
  }

  void step() {
    // In this order, a drive that joins meanwhile is never taken for unused.
    List<Held> held = drives.held();
    Set<String> inUse = volume.drivesInUse();
    deleted.retainAll(held);
    for (Held drive : held) {
      everHeld.add(drive.path());
      if (!inUse.contains(drive.path())) {
        drives.release(drive);
      }
    }
    if (drives.mode() == OpenMode.READ_WRITE) {
      start(LISTING, () -> listed = drives.listed());
      Set<String> paths = new HashSet<>(everHeld);
      listed.forEach(path -> paths.add(path.toString()));
      paths.forEach(path -> start(path, () -> look(path)));
    }
  }

  private void start(String subject, Runnable task) {
    if (busy.add(subject)) {
      tasks.execute(
          () -> {
            try {
              task.run();
            } finally {
              busy.remove(subject);
            }
          });
    }
  }

  private void look(String path) {
    Sighting now = Sighting.of(Path.of(path));
    Held held = drives.held().stream().filter(d -> d.path().equals(path)).findAny().orElse(null);
    try {
      if (held != null && stateOf(path).orElse(null) != MemberState.FAILED) {
        refusals.remove(path);
        if (!held.isAt(now)) {
          dropIfDeleted(held);
        }
      } else if (now == null) {
        drives.remember(path, null);
        refusals.remove(path);
      } else if (!drives.isKnown(path, now) && isAtRest(path, now) && drives.remember(path, now)) {
        refusals.remove(path);
        offer(path, now, held);
      }
    } catch (IOException e) {
      LOG.debug("Passed over {}", path, e);
    }
  }

  private Optional<MemberState> stateOf(String path) {
    return stateIn(tierOf(path), path);
  }

  private Volume tierOf(String path) {
    Volume cache = volume.cacheArray();
    return cache != null && stateIn(cache, path).isPresent() ? cache : volume;
  }

  private static Optional<MemberState> stateIn(Volume tier, String path) {
    return tier.status().members().stream()
        .filter(member -> path.equals(member.path()))
        .map(Member::state)
        .findFirst();
  }

  /** Tries at each step, since a member that the level needs now may be spared later. */
  private void dropIfDeleted(Held held) throws IOException {
    Sighting sighting = held.sighting();
    MemberState state = stateOf(held.path()).orElse(null);
    if (sighting == null || state == null || !sighting.isDeleted()) {
      return;
    }
    String why = sighting.node().isDrive() ? "its device node is gone" : "its file was deleted";
    if (deleted.add(held)) {
      LOG.warn("{}: {}", held.path(), why);
    }
    if (state == MemberState.ACTIVE) {
      tierOf(held.path()).drop(held.path(), why);
    } else if (state != MemberState.FAILED) {
      tierOf(held.path()).release(held.path());
    }
  }

  /** A file that is still being copied into place must not be taken yet. */
  private boolean isAtRest(String path, Sighting sighting) throws IOException {
    if (sighting.node().isDrive()) {
      return true;
    }
    FileTime changed = Files.getLastModifiedTime(Path.of(path));
    return changed.equals(lastChange.put(path, changed)) && lastChange.remove(path, changed);
  }

  private void offer(String path, Sighting sighting, @Nullable Held failed) throws IOException {
    if (drives.held().stream().anyMatch(held -> held.isAt(sighting) && !held.equals(failed))) {
      return;
    }
    MemberInfo.Role role = Newcomer.roleIn(volume.status().id(), Path.of(path)).orElse(null);
    if (role == null) {
      return;
    }
    try {
      Volume tier = role == MemberInfo.Role.CACHE ? volume.cacheArray() : volume;
      if (tier == null) {
        throw new IOException(path + " is a cache drive, and no cache is in service");
      }
      if (failed != null) {
        tierOf(path).release(path);
        drives.release(failed);
      }
      drives.offer(
          Path.of(path),
          drive -> {
            Newcomer.requireFree(drive, false);
            tier.readmit(drive);
          });
    } catch (IOException e) {
      LOG.warn("{} has turned up, and is not used: {}", path, e.getMessage());
      refusals.put(path, String.valueOf(e.getMessage()));
    }
  }
}
