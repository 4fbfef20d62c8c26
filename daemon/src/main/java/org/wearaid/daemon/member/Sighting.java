package org.wearaid.daemon.member;

import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import org.wearaid.block.linux.Node;

/**
 * What a path led to at one moment. Sightings differ once another file, drive or medium is there.
 *
 * @param medium a file's size; for a drive, what changes when it is plugged in or loaded anew
 */
public record Sighting(Node node, String medium) {
  private static final Path OWN_DESCRIPTORS = Path.of("/proc/self/fd");

  /** Null if the path leads to no file or drive. Opens neither. */
  public static @Nullable Sighting of(Path path) {
    try {
      Node node = Node.of(path);
      return new Sighting(
          node,
          node.isDrive()
              ? Files.getAttribute(path, "unix:ino") + " " + mediumIn(node.device())
              : Long.toString(Files.size(path)));
    } catch (IOException _) {
      return null;
    }
  }

  private static String mediumIn(long device) {
    // As glibc's major() and minor() take the number apart.
    long major = (device >>> 8 & 0xfff) | (device >>> 32 & 0xfffff000L);
    long minor = (device & 0xff) | (device >>> 12 & 0xffffff00L);
    Path folder = Path.of("/sys/dev/block", major + ":" + minor);
    return attribute(folder.resolve("size")) + " " + attribute(folder.resolve("diskseq"));
  }

  private static String attribute(Path file) {
    try {
      return Files.readString(file).strip();
    } catch (IOException _) {
      return "?";
    }
  }

  /**
   * Whether this process holds the file or device node open, and it has no name left. One that was
   * only renamed, or has lost a symbolic link, is as good as before.
   */
  public boolean isDeleted() {
    try (DirectoryStream<Path> descriptors = Files.newDirectoryStream(OWN_DESCRIPTORS)) {
      for (Path descriptor : descriptors) {
        if (isNameless(descriptor)) {
          return true;
        }
      }
      return false;
    } catch (IOException _) {
      return false;
    }
  }

  private boolean isNameless(Path descriptor) {
    try {
      // The link comes first, since looking at another member's file could hang.
      return Files.readSymbolicLink(descriptor).toString().endsWith(" (deleted)")
          && Node.of(descriptor).equals(node)
          && Files.getAttribute(descriptor, "unix:nlink").equals(0);
    } catch (IOException _) {
      return false;
    }
  }
}
