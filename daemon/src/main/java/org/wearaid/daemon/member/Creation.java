package org.wearaid.daemon.member;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.wearaid.array.ArrayCreator;
import org.wearaid.array.CreateOptions;
import org.wearaid.array.Drive;
import org.wearaid.array.MemberInfo;
import org.wearaid.array.MemberInspector;
import org.wearaid.array.Settings;
import org.wearaid.block.linux.Access;

/** Makes an array, writing to no member until all have passed every check. */
public final class Creation {
  private Creation() {}

  /**
   * Returns what the first member's label says.
   *
   * @param force whether to erase members that hold something
   * @throws IllegalArgumentException if the options do not make an array of so many members
   */
  public static MemberInfo create(CreateOptions options, List<Path> paths, boolean force)
      throws IOException {
    return create(options, Settings.DEFAULT, paths, List.of(), force);
  }

  /** The same, with other settings, or with drives for a cache. */
  public static MemberInfo create(
      CreateOptions options,
      Settings settings,
      List<Path> paths,
      List<Path> cachePaths,
      boolean force)
      throws IOException {
    List<Path> all = Stream.concat(paths.stream(), cachePaths.stream()).toList();
    try (Members opened = Members.openAll(all, Access.READ_WRITE)) {
      List<Drive> members = opened.drives().subList(0, paths.size());
      List<Drive> cache = opened.drives().subList(paths.size(), all.size());
      ArrayCreator.check(options, members);
      if (!cache.isEmpty()) {
        ArrayCreator.checkCache(cache);
      }
      clear(opened.drives(), force);
      return ArrayCreator.create(options, settings, members, cache);
    }
  }

  /** Erases what other software would know the drives by; unless forced, only if all are blank. */
  public static void clear(List<Drive> drives, boolean force) throws IOException {
    for (Drive drive : drives) {
      LoopUsers.requireNone(Path.of(drive.path()));
    }
    if (!force) {
      requireBlank(drives);
    }
    for (Drive drive : drives) {
      Signatures.erase(drive.device());
    }
  }

  private static void requireBlank(List<Drive> drives) throws IOException {
    List<String> findings = new ArrayList<>();
    for (Drive drive : drives) {
      try {
        contentOf(drive).ifPresent(content -> findings.add(drive.path() + " holds " + content));
      } catch (IOException e) {
        findings.add(drive.path() + " cannot be checked (" + e.getMessage() + ")");
      }
    }
    if (!findings.isEmpty()) {
      throw new IOException(
          String.join(", ", findings) + "; nothing was written; add --force to erase that");
    }
  }

  private static Optional<String> contentOf(Drive drive) throws IOException {
    Optional<MemberInfo> label = MemberInspector.inspect(drive);
    return label.isPresent() ? label.map(Creation::describe) : Signatures.find(drive.device());
  }

  private static String describe(MemberInfo label) {
    String place =
        switch (label.role()) {
          case SPARE -> "a spare";
          case CACHE -> "a cache drive";
          default -> "slot " + label.slot();
        };
    return place + " of the wearaid array '" + label.name() + "'";
  }
}
