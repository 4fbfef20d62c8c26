package org.wearaid.daemon.member;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.wearaid.array.Drive;
import org.wearaid.array.OpenMode;
import org.wearaid.block.linux.Access;
import org.wearaid.block.linux.InUseException;
import org.wearaid.block.linux.LinuxDevice;
import org.wearaid.block.linux.Node;
import org.wearaid.emu.EmulatedSsd;
import org.wearaid.emu.Timing;

/** The drives behind a list of paths, open. The one place where a path becomes a device. */
public record Members(List<Drive> drives, List<String> skipped) implements Closeable {
  /**
   * How long a member in a file keeps a free segment's space, which the log may soon want again.
   */
  private static final Duration HOLE_DELAY = Duration.ofSeconds(5);

  private interface Opening {
    Drive open(Path path) throws IOException;
  }

  public Members {
    drives = List.copyOf(drives);
    skipped = List.copyOf(skipped);
  }

  /** Opens every path, or none. */
  public static Members openAll(List<Path> paths, Access access) throws IOException {
    return open(paths, path -> openDrive(path, access, Timing.NORMAL), false);
  }

  /**
   * Skips paths that are absent or cannot be opened, if any other can. One that is in use still
   * fails: its holder may be serving the same array, and two daemons would split it.
   */
  public static Members openAvailable(List<Path> paths, OpenMode mode, Timing timing)
      throws IOException {
    return open(paths, path -> openDrive(path, mode, timing), true);
  }

  private static Members open(List<Path> paths, Opening opening, boolean maySkip)
      throws IOException {
    requireDistinct(paths);
    List<Drive> drives = new ArrayList<>();
    List<String> skipped = new ArrayList<>();
    for (Path path : paths) {
      try {
        drives.add(opening.open(path.toAbsolutePath()));
      } catch (IOException e) {
        if (!maySkip || e instanceof InUseException) {
          new Members(drives, skipped).close();
          throw e;
        }
        skipped.add(String.valueOf(e.getMessage()));
      }
    }
    if (drives.isEmpty()) {
      throw new IOException("no member can be opened: " + String.join(" / ", skipped));
    }
    return new Members(drives, skipped);
  }

  /**
   * Opens one drive. A read-only array is written only to recover from a crash, so it may do
   * without that.
   */
  public static Drive openDrive(Path path, OpenMode mode, Timing timing) throws IOException {
    try {
      return openDrive(
          path, mode == OpenMode.SALVAGE ? Access.READ_ONLY : Access.READ_WRITE, timing);
    } catch (IOException e) {
      if (mode != OpenMode.READ_ONLY || e instanceof InUseException) {
        throw e;
      }
      return openDrive(path, Access.READ_ONLY, timing);
    }
  }

  private static Drive openDrive(Path path, Access access, Timing timing) throws IOException {
    return new Drive(
        path.toString(),
        EmulatedSsd.isDriveFile(path)
            ? EmulatedSsd.open(path, access, timing)
            : LinuxDevice.open(path, access, HOLE_DELAY));
  }

  /** Refuses two paths to one drive or file. */
  public static void requireDistinct(List<Path> paths) throws IOException {
    Map<Node, Path> seen = new HashMap<>();
    for (Path path : paths) {
      Node node;
      try {
        node = Node.of(path);
      } catch (IOException _) {
        continue; // Opening it will say why.
      }
      Path earlier = seen.put(node, path);
      if (earlier != null) {
        throw new IOException(
            "%s and %s are the same %s, given twice; list each member once"
                .formatted(earlier, path, node.isDrive() ? "drive" : "file"));
      }
    }
  }

  /** Releases every drive, even if one fails. */
  @Override
  public void close() throws IOException {
    IOException failure = null;
    for (Drive drive : drives) {
      try {
        drive.device().close();
      } catch (IOException e) {
        failure = e;
      }
    }
    if (failure != null) {
      throw failure;
    }
  }
}
