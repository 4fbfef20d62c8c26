package org.wearaid.daemon.service;

import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.jspecify.annotations.Nullable;
import org.wearaid.daemon.member.Sighting;
import org.wearaid.daemon.service.OpenDrives.Held;
import org.wearaid.daemon.smart.SmartPoller;
import org.wearaid.emu.EmulatedSsd;
import org.wearaid.model.wear.WearGauge;
import org.wearaid.model.wear.WearReading;

/**
 * What the open drives say of their wear: an emulated SSD by itself, a block device through
 * smartctl, and a plain file nothing. Safe for all threads; it answers from memory, without a lock.
 */
final class DriveGauge implements WearGauge {
  private final SmartPoller.Schedule schedule;

  /** Oldest first, so that a drive on offer never stands in for a member of the same name. */
  private final List<Probe> probes = new CopyOnWriteArrayList<>();

  private record Probe(Held held, @Nullable SmartPoller poller) {}

  DriveGauge(SmartPoller.Schedule schedule) {
    this.schedule = schedule;
  }

  void add(Held held) {
    Sighting sighting = held.sighting();
    SmartPoller poller =
        sighting != null && sighting.node().isDrive()
            ? SmartPoller.start(Path.of(held.path()), sighting.node(), schedule)
            : null;
    probes.add(new Probe(held, poller));
  }

  void remove(Held held) {
    for (Probe probe : List.copyOf(probes)) {
      if (probe.held().equals(held) && probes.remove(probe) && probe.poller() != null) {
        probe.poller().close();
      }
    }
  }

  @Override
  public @Nullable WearReading read(String path) {
    Probe probe = at(path);
    if (probe != null && probe.held().drive().device() instanceof EmulatedSsd ssd) {
      return ssd.wearReading();
    }
    return probe == null || probe.poller() == null ? null : probe.poller().reading();
  }

  /** Why smartctl last gave no reading of the drive at a path; or null. */
  @Nullable String problem(String path) {
    Probe probe = at(path);
    return probe == null || probe.poller() == null ? null : probe.poller().problem();
  }

  private @Nullable Probe at(String path) {
    for (Probe probe : probes) {
      if (probe.held().path().equals(path)) {
        return probe;
      }
    }
    return null;
  }
}
