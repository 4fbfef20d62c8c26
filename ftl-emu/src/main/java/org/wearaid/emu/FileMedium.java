package org.wearaid.emu;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import org.wearaid.block.NoSpaceException;
import org.wearaid.block.linux.Access;
import org.wearaid.block.linux.LinuxDevice;

/**
 * A file behind the page cache, which makes moving single pages cheap. An interrupt would close it,
 * so an open drive uses it only on its own thread.
 *
 * <p>Once the file is seen to be shorter than it was, every call fails. A write would extend it
 * again, and the hole would read as zeroes.
 */
final class FileMedium implements Medium {
  /** Java does not tell why a write failed, so the file system is asked how full it is. */
  private static final long FULL_BELOW_BYTES = 1 << 20;

  private final Path path;
  private final FileChannel channel;

  /** Only there for its locks, the same that hold every other kind of member. */
  private final LinuxDevice hold;

  private long longestBytes;
  private boolean truncated;

  private FileMedium(Path path, FileChannel channel, LinuxDevice hold) {
    this.path = path;
    this.channel = channel;
    this.hold = hold;
  }

  static FileMedium open(Path path, Access access) throws IOException {
    if (Files.exists(path) && !Files.isRegularFile(path)) {
      throw new IOException(path + " is not a plain file; an emulated SSD lives in one");
    }
    LinuxDevice hold = LinuxDevice.open(path, access);
    try {
      FileChannel channel =
          access == Access.READ_WRITE
              ? FileChannel.open(path, StandardOpenOption.READ, StandardOpenOption.WRITE)
              : FileChannel.open(path);
      return new FileMedium(path, channel, hold);
    } catch (IOException e) {
      hold.close();
      throw e;
    }
  }

  @Override
  public String name() {
    return path.toString();
  }

  @Override
  public long sizeBytes() throws IOException {
    long sizeBytes = channel.size();
    truncated |= sizeBytes < longestBytes;
    longestBytes = Math.max(longestBytes, sizeBytes);
    return sizeBytes;
  }

  @Override
  public void read(long offsetBytes, ByteBuffer target) throws IOException {
    for (long at = offsetBytes; target.hasRemaining(); ) {
      int count = channel.read(target, at);
      if (count < 0) {
        truncated = true;
        break;
      }
      at += count;
    }
    // Afterwards, since the file may have been cut between a write's own check and that write.
    checkLength();
  }

  @Override
  public void write(long offsetBytes, ByteBuffer source) throws IOException {
    checkLength();
    try {
      for (long at = offsetBytes; source.hasRemaining(); ) {
        at += channel.write(source, at);
      }
    } catch (IOException e) {
      if (Files.getFileStore(path).getUsableSpace() < FULL_BELOW_BYTES) {
        throw new NoSpaceException("the file system under " + path + " is full; free some space");
      }
      throw new IOException("cannot write " + path + ": " + e.getMessage(), e);
    }
  }

  @Override
  public void sync() throws IOException {
    channel.force(false);
    checkLength();
  }

  private void checkLength() throws IOException {
    if (sizeBytes() < longestBytes || truncated) {
      throw DriveFile.broken(this, "was truncated while it was open");
    }
  }

  @Override
  public void close() throws IOException {
    try (hold) {
      channel.close();
    }
  }
}
