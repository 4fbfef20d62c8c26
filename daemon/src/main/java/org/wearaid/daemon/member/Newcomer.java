package org.wearaid.daemon.member;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.wearaid.array.Drive;
import org.wearaid.array.MemberInfo;
import org.wearaid.array.MemberInspector;
import org.wearaid.block.linux.Access;

/** Checks a drive for an array, which itself knows only of labels. Never writes. */
public final class Newcomer {
  private static final int LABEL_COPIES = 4;
  private static final String UNKNOWN_CONTENT = "data of an unknown kind";

  /** A drive that takes longer is left to the array, which has a deadline for it. */
  private static final long PATIENCE_SECONDS = 30;

  private Newcomer() {}

  /** Empty unless it bears this array's label. Does not hold it, as it may be someone else's. */
  public static Optional<MemberInfo.Role> roleIn(UUID arrayId, Path path) throws IOException {
    try (Members one = Members.openAll(List.of(path), Access.OBSERVE)) {
      return MemberInspector.inspect(one.drives().getFirst())
          .filter(label -> label.arrayId().equals(arrayId))
          .map(MemberInfo::role);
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

  /**
   * Closes and skips each drive that has another program's marks beside what is left of a label.
   */
  static Members withoutFormatted(Members members) throws IOException {
    List<CompletableFuture<Optional<String>>> checks =
        members.drives().stream().map(Newcomer::startCheck).toList();
    List<Drive> kept = new ArrayList<>();
    List<String> skipped = new ArrayList<>(members.skipped());
    for (int i = 0; i < checks.size(); i++) {
      Drive drive = members.drives().get(i);
      String content = checks.get(i).join().orElse(null);
      if (content == null) {
        kept.add(drive);
      } else {
        drive.device().close();
        skipped.add(
            "%s: now holds %s; if that is not wanted, remove it with wipefs --all"
                .formatted(drive.path(), content));
      }
    }
    return new Members(kept, skipped);
  }

  private static CompletableFuture<Optional<String>> startCheck(Drive drive) {
    Supplier<Optional<String>> check =
        () -> {
          try {
            Optional<MemberInfo> label = MemberInspector.inspect(drive);
            return label.isEmpty() ? Optional.empty() : besideLabel(drive, label.get());
          } catch (IOException _) {
            return Optional.empty();
          }
        };
    return CompletableFuture.supplyAsync(check, Thread.ofPlatform().daemon()::start)
        .completeOnTimeout(Optional.empty(), PATIENCE_SECONDS, TimeUnit.SECONDS);
  }

  private static Optional<String> foreignContent(Drive drive) throws IOException {
    Optional<MemberInfo> label = MemberInspector.inspect(drive);
    return label.isEmpty() ? Signatures.find(drive.device()) : besideLabel(drive, label.get());
  }

  /** A former member that was formatted since may keep the labels at its end. */
  private static Optional<String> besideLabel(Drive drive, MemberInfo label) throws IOException {
    return label.intactLabels() == LABEL_COPIES
        ? Optional.empty()
        : Signatures.find(drive.device()).filter(content -> !content.equals(UNKNOWN_CONTENT));
  }
}
