package org.wearaid.array;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.wearaid.array.agent.Environment;
import org.wearaid.array.agent.Futures;
import org.wearaid.array.format.CacheLink;
import org.wearaid.array.format.Geometry;
import org.wearaid.array.format.Label;
import org.wearaid.array.member.LabelCopies;

/** Makes new arrays. An empty log has no parity to compute, so that takes only the labels. */
public final class ArrayCreator {
  private ArrayCreator() {}

  /**
   * Makes the drives the members of a new array, in slot order, whatever they held. It checks
   * everything before it writes. The smallest drive decides how much of each is used.
   *
   * @return the label of slot 0
   * @throws IllegalArgumentException if the options are wrong, or wrong for these drives
   */
  public static MemberInfo create(CreateOptions options, List<Drive> drives) throws IOException {
    return create(options, Settings.DEFAULT, drives);
  }

  /** The same, with other settings than the default. */
  public static MemberInfo create(CreateOptions options, Settings settings, List<Drive> drives)
      throws IOException {
    Blueprint blueprint = Blueprint.of(options, drives.size()).with(settings);
    return create(blueprint, geometryFor(drives), drives, Environment.system());
  }

  /** The same with a cache, of one drive or of mirrored pairs. */
  public static MemberInfo create(
      CreateOptions options, Settings settings, List<Drive> drives, List<Drive> cacheDrives)
      throws IOException {
    if (cacheDrives.isEmpty()) {
      return create(options, settings, drives);
    }
    Environment environment = Environment.system();
    Label label =
        Blueprint.of(options, drives.size())
            .with(settings)
            .firstLabel(geometryFor(drives), environment);
    Label cache =
        Blueprint.firstLabelOfCache(
            label, cacheDrives.size(), geometryFor(cacheDrives), environment);
    Label linked = label.with(label.extensions().withLink(CacheLink.toCache(cache.spec().id(), 0)));
    initialise(cache, cacheDrives, environment);
    initialise(linked, drives, environment);
    return MemberInspector.describe(linked, LabelCopies.COPIES);
  }

  /**
   * Throws what making a cache of these drives would before its first write, and writes nothing.
   */
  public static void checkCache(List<Drive> drives) throws IOException {
    Geometry geometry = geometryFor(drives);
    Blueprint blueprint = Blueprint.ofCache(CreateOptions.DEFAULT_NAME, drives.size(), geometry);
    OpenCache.requireHeap(blueprint.checkedVolumePages(geometry));
  }

  /** Throws what {@link #create} would before its first write, and writes nothing. */
  public static void check(CreateOptions options, List<Drive> drives) throws IOException {
    var _ = Blueprint.of(options, drives.size()).checkedVolumePages(geometryFor(drives));
  }

  static Geometry geometryFor(List<Drive> drives) throws IOException {
    long memberBytes = Geometry.LARGEST_MEMBER_BYTES;
    for (Drive drive : drives) {
      long sizeBytes = drive.device().sizeBytes();
      if (sizeBytes < Geometry.SMALLEST_MEMBER_BYTES) {
        throw new IOException(
            "%s has %d bytes, and a member needs at least %d MiB; use a larger one"
                .formatted(drive.path(), sizeBytes, Geometry.SMALLEST_MEMBER_BYTES >> 20));
      }
      if (drive.device().isReadOnly()) {
        throw new IOException(drive.path() + " is read-only; make it writable");
      }
      memberBytes = Math.min(memberBytes, sizeBytes);
    }
    return Geometry.forMember(memberBytes);
  }

  static MemberInfo create(
      Blueprint blueprint, Geometry geometry, List<Drive> drives, Environment environment)
      throws IOException {
    Label label = blueprint.firstLabel(geometry, environment);
    initialise(label, drives, environment);
    return MemberInspector.describe(label, LabelCopies.COPIES);
  }

  static void initialise(Label label, List<Drive> drives, Environment environment)
      throws IOException {
    List<CompletableFuture<Optional<IOException>>> results = new ArrayList<>();
    for (Drive drive : drives) {
      Label own = label.forSlot(results.size());
      results.add(LabelCopies.initialise(drive.device(), own, environment.buffers()));
    }
    List<Optional<IOException>> failures = environment.driver().await(Futures.all(results));
    for (int slot = 0; slot < failures.size(); slot++) {
      IOException failure = failures.get(slot).orElse(null);
      if (failure != null) {
        throw new IOException(
            "cannot label %s (%s); repair it and create the array again"
                .formatted(drives.get(slot).path(), failure.getMessage()),
            failure);
      }
    }
  }
}
