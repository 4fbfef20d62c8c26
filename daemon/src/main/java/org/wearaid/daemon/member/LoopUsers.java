package org.wearaid.daemon.member;

import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;

/** Finds the loop device that holds a file, which takes no lock on it. */
final class LoopUsers {
  private static final Path DEVICES = Path.of("/sys/block");

  private LoopUsers() {}

  static void requireNone(Path file) throws IOException {
    if (!Files.isRegularFile(file) || !Files.isDirectory(DEVICES)) {
      return;
    }
    try (DirectoryStream<Path> loops = Files.newDirectoryStream(DEVICES, "loop*")) {
      for (Path loop : loops) {
        if (isOver(loop, file)) {
          throw new IOException(
              "%s is in use as /dev/%s; unmount that and detach it with losetup -d"
                  .formatted(file, loop.getFileName()));
        }
      }
    }
  }

  private static boolean isOver(Path loop, Path file) {
    try {
      String line = Files.readString(loop.resolve("loop/backing_file"));
      return Files.isSameFile(Path.of(line.replaceFirst("\n$", "")), file);
    } catch (IOException | InvalidPathException _) {
      // It is detached, or its file is deleted or out of this process's sight.
      return false;
    }
  }
}
