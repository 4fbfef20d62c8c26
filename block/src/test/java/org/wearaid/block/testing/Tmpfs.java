package org.wearaid.block.testing;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** A file system of a test's own, small enough to fill up. */
public record Tmpfs(Path folder) implements Closeable {
  /** Skips the test where it may not mount. */
  public static Tmpfs mount(Path newFolder, long sizeBytes) throws IOException {
    Files.createDirectory(newFolder);
    Run mount = Run.of("mount", "-t", "tmpfs", "-o", "size=" + sizeBytes, "tmpfs", newFolder);
    assumeTrue(mount.exitCode() == 0, () -> "cannot mount a tmpfs: " + mount.err().strip());
    return new Tmpfs(newFolder);
  }

  public void resize(long sizeBytes) throws IOException {
    Run.of("mount", "-o", "remount,size=" + sizeBytes, folder).succeeded();
  }

  @Override
  public void close() throws IOException {
    Run.of("umount", "--lazy", folder).succeeded();
  }
}
