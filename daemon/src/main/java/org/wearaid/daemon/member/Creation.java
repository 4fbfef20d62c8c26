package org.wearaid.daemon.member;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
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
    return create(options, Settings.DEFAULT, paths, force);
  }

  /** The same, with settings other than the defaults. */
  public static MemberInfo create(
      CreateOptions options, Settings settings, List<Path> paths, boolean force)
      throws IOException {
    try (Members members = Members.openAll(paths, Access.READ_WRITE)) {
      ArrayCreator.check(options, members.drives());
      for (Path path : paths) {
        LoopUsers.requireNone(path);
      }
      if (!force) {
        requireBlank(members.drives());
      }
      for (Drive drive : members.drives()) {
        Signatures.erase(drive.device());
      }
      return ArrayCreator.create(options, settings, members.drives());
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
    String place = label.role() == MemberInfo.Role.SPARE ? "a spare" : "slot " + label.slot();
    return place + " of the wearaid array '" + label.name() + "'";
  }
}
