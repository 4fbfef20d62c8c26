package org.wearaid.block.linux;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Map;
import java.util.Objects;

/**
 * What a path leads to. Two paths give equal nodes if they reach the same file or drive, through
 * links or separate device nodes.
 *
 * @param device the drive's number, or that of the file's file system
 * @param inode 0 for a drive
 */
public record Node(boolean isDrive, long device, long inode) {
  private static final int S_IFMT = 0170000;
  private static final int S_IFBLK = 0060000;
  private static final int S_IFREG = 0100000;

  /** Looks without opening, since opening a pipe blocks and opening a watchdog arms it. */
  public static Node of(Path path) throws IOException {
    Map<String, Object> stat;
    try {
      stat = Files.readAttributes(path, "unix:mode,dev,ino,rdev");
    } catch (NoSuchFileException e) {
      throw new IOException(path + " does not exist; check the path", e);
    } catch (AccessDeniedException e) {
      throw new IOException(path + " cannot be reached; check its folders' permissions", e);
    }
    return switch ((int) number(stat, "mode") & S_IFMT) {
      case S_IFBLK -> new Node(true, number(stat, "rdev"), 0);
      case S_IFREG -> new Node(false, number(stat, "dev"), number(stat, "ino"));
      default ->
          throw new IOException(
              path + " is neither a block device nor a plain file; check the path");
    };
  }

  private static long number(Map<String, Object> stat, String key) {
    return ((Number) Objects.requireNonNull(stat.get(key))).longValue();
  }
}
