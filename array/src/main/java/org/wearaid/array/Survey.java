package org.wearaid.array;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.wearaid.array.agent.Environment;
import org.wearaid.array.agent.Futures;
import org.wearaid.array.agent.Loop;
import org.wearaid.array.format.ArraySpec;
import org.wearaid.array.format.CacheLink;
import org.wearaid.array.format.Tuning;
import org.wearaid.array.format.UnknownFormatException;
import org.wearaid.array.member.Assembly;
import org.wearaid.array.member.LabelCopies;
import org.wearaid.array.member.Labelled;
import org.wearaid.array.member.WatchedDevice;
import org.wearaid.block.Clock;

/** Reads the labels of the listed drives, and sorts them into an array's and its cache's. */
record Survey(Environment environment, Loop loop) {
  /**
   * The outcome.
   *
   * @param isCacheInStep whether the label of any of the cache's drives fits the array's
   * @param ignored a line for each drive that has no place
   */
  record Sorted(
      Assembly assembly, List<Drive> cacheDrives, boolean isCacheInStep, List<String> ignored) {
    String aside() {
      return ignored.isEmpty() ? "" : " (" + String.join("; ", ignored) + ")";
    }
  }

  private record Listed(Drive drive, Labelled labelled) {}

  /** The labelled drives in the order given, and a line for each other. */
  private record Found(List<Listed> labelled, List<String> others) {}

  Sorted ofArray(List<Drive> drives, boolean standIns) throws IOException {
    Found found = find(drives);
    List<Labelled> members =
        found.labelled().stream()
            .map(Listed::labelled)
            .filter(drive -> drive.label().cacheOf() == null)
            .toList();
    if (members.isEmpty() && !found.labelled().isEmpty()) {
      String name = found.labelled().getFirst().labelled().label().spec().name();
      throw new IOException(
          "only cache drives of array '" + name + "' were given; list its members too");
    }
    Assembly assembly = Assembly.of(members, found.others(), standIns, environment.clock());
    CacheLink link = assembly.label().extensions().link();
    List<Drive> cacheDrives = new ArrayList<>();
    boolean isCacheInStep = false;
    List<String> ignored = new ArrayList<>(assembly.ignored());
    for (Listed each : found.labelled()) {
      Drive drive = each.drive();
      Labelled its = each.labelled();
      ArraySpec spec = its.label().spec();
      if (link != null && spec.id().equals(link.partner())) {
        cacheDrives.add(drive);
        isCacheInStep |= link.isUpToDate(its.label());
      } else if (assembly.label().spec().id().equals(its.label().cacheOf())) {
        ignored.add(drive.path() + ": belongs to a former cache");
      } else if (its.label().cacheOf() != null) {
        ignored.add(
            drive.path() + ": belongs to the cache of another array, '" + spec.name() + "'");
      }
    }
    return new Sorted(assembly, List.copyOf(cacheDrives), isCacheInStep, List.copyOf(ignored));
  }

  Sorted ofCache(List<Drive> drives, boolean standIns) throws IOException {
    Found found = find(drives);
    List<Labelled> members = found.labelled().stream().map(Listed::labelled).toList();
    Assembly assembly = Assembly.of(members, found.others(), standIns, environment.clock());
    return new Sorted(assembly, List.of(), false, assembly.ignored());
  }

  private Found find(List<Drive> drives) throws IOException {
    Found found = new Found(new ArrayList<>(), new ArrayList<>());
    List<LabelCopies.Reading> readings = readLabels(drives);
    for (int i = 0; i < drives.size(); i++) {
      String path = drives.get(i).path();
      try {
        Labelled newest = readings.get(i).newest();
        if (newest == null) {
          found.others().add(path + ": has no wearaid label");
        } else {
          found.labelled().add(new Listed(drives.get(i), newest));
        }
      } catch (IOException e) {
        if (e instanceof UnknownFormatException unknown && unknown.isIntact()) {
          throw new IOException(path + ": " + e.getMessage(), e);
        }
        found.others().add(path + ": " + e.getMessage());
      }
    }
    return found;
  }

  /** The array's own timeout is in the labels, so a drive that hangs here gets the default one. */
  private List<LabelCopies.Reading> readLabels(List<Drive> drives) {
    List<WatchedDevice> devices = new ArrayList<>();
    List<CompletableFuture<LabelCopies.Reading>> reads = new ArrayList<>();
    for (Drive drive : drives) {
      devices.add(new WatchedDevice(drive.device(), environment));
      reads.add(LabelCopies.read(drive.path(), devices.getLast(), environment.buffers()));
    }
    var all = Futures.all(reads);
    var _ = all.whenComplete((_, _) -> loop.wake());
    Clock clock = environment.clock();
    long deadline = clock.nanoTime() + Tuning.DEFAULT.memberTimeoutMillis() * 1_000_000;
    environment.driver().await(loop.when(() -> all.isDone() || clock.nanoTime() - deadline >= 0));
    loop.post(() -> devices.stream().filter(_ -> !all.isDone()).forEach(d -> d.abandon(loop)));
    return environment.driver().await(all);
  }
}
