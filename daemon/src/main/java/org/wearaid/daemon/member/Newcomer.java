package org.wearaid.daemon.member;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import org.wearaid.array.Drive;
import org.wearaid.array.MemberInfo;
import org.wearaid.array.MemberInspector;
import org.wearaid.block.linux.Access;

/** Checks a drive for a running array, which itself knows only of labels. Never writes. */
public final class Newcomer {
  private static final int LABEL_COPIES = 4;
  private static final String UNKNOWN_CONTENT = "data of an unknown kind";

  private Newcomer() {}

  /** Whether the drive bears this array's label. Does not hold it, as it may be someone else's. */
  public static boolean belongsTo(UUID arrayId, Path path) throws IOException {
    try (Members one = Members.openAll(List.of(path), Access.OBSERVE)) {
      return MemberInspector.inspect(one.drives().getFirst())
          .filter(label -> label.arrayId().equals(arrayId))
          .isPresent();
    }
  }

  /** Refuses a file under a loop device and, unless forced, what other software has written. */
  public static void requireFree(Drive drive, boolean force) throws IOException {
    LoopUsers.requireNone(Path.of(drive.path()));
    if (force) {
      return;
    }
    Optional<String> finding;
    try {
      finding = foreignContent(drive).map(content -> "holds " + content);
    } catch (IOException e) {
      finding = Optional.of("cannot be checked (" + e.getMessage() + ")");
    }
    if (finding.isPresent()) {
      throw new IOException(
          "%s %s; nothing was written; to erase that, use replace or add-spare with --force"
              .formatted(drive.path(), finding.get()));
    }
  }

  private static Optional<String> foreignContent(Drive drive) throws IOException {
    Optional<MemberInfo> label = MemberInspector.inspect(drive);
    if (label.isEmpty()) {
      return Signatures.find(drive.device());
    }
    // A former member that was formatted since may keep the labels at its end.
    return label.get().intactLabels() == LABEL_COPIES
        ? Optional.empty()
        : Signatures.find(drive.device()).filter(content -> !content.equals(UNKNOWN_CONTENT));
  }
}
