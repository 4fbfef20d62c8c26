package org.wearaid.block.testing;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.Closeable;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;

/** A real block device over a test's own file. */
public record LoopDevice(Path path) implements Closeable {
  /** Skips the test where it may not make loop devices. */
  public static LoopDevice over(Path file, int sectorBytes) throws IOException {
    assumeTrue(Files.isWritable(Path.of("/dev/loop-control")), "loop devices need root");
    Run losetup = Run.of("losetup", "--find", "--show", "--sector-size", sectorBytes, file);
    return new LoopDevice(Path.of(losetup.succeeded().out().strip()));
  }

  /** Makes a file that is one hole, to lie under a loop device or to be a member itself. */
  public static Path sparseFile(Path file, long sizeBytes) throws IOException {
    try (RandomAccessFile open = new RandomAccessFile(file.toFile(), "rw")) {
      open.setLength(sizeBytes);
    }
    return file;
  }

  @Override
  public void close() throws IOException {
    Run.of("losetup", "--detach", path).succeeded();
  }
}
