package org.wearaid.daemon.fuse;

import java.io.IOException;
import java.lang.foreign.Arena;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.wearaid.daemon.linux.Errno;
import org.wearaid.daemon.linux.Mount;
import org.wearaid.daemon.linux.Native;
import org.wearaid.daemon.linux.Program;

/** Makes a folder ready to be mounted on. It unmounts nothing but a dead mount of wearaid's. */
public final class MountPoint {
  private static final Logger LOG = LoggerFactory.getLogger(MountPoint.class);
  private static final Path DEVICE = Path.of("/dev/fuse");
  private static final int MAX_LINKS = 40;
  private static final int STATFS_BYTES = 256;
  private static final int MNT_DETACH = 2;

  private MountPoint() {}

  /** Checks all that can be checked without mounting, and returns the folder's real path. */
  public static Path prepare(Path given) throws IOException {
    if (!Files.isWritable(DEVICE)) {
      throw new IOException(
          Files.exists(DEVICE)
              ? "FUSE needs access to /dev/fuse; run as root, or check its permissions"
              : "this kernel offers no /dev/fuse; try modprobe fuse");
    }
    long _ = Session.loadLibrary();
    Path folder = resolve(given);
    for (Mount mount : Mount.all().reversed()) {
      if (mount.folder().equals(folder.toString())
          && mount.isVolumeFolder()
          && !clearIfDead(mount)) {
        throw new IOException(
            folder + " is in use by another daemon; stop that, or choose another folder");
      }
    }
    if (Files.notExists(folder)) {
      return Files.createDirectory(folder);
    }
    if (!Files.isDirectory(folder)) {
      throw new IOException(folder + " is not a usable folder; choose an empty one to mount on");
    }
    try (Stream<Path> entries = Files.list(folder)) {
      if (entries.findAny().isPresent()) {
        throw new IOException(folder + " is not empty; choose an empty folder to mount on");
      }
    }
    return folder;
  }

  /** Clears dead mounts on folders of this name, wherever they are, and removes the folders. */
  public static void removeLeftovers(String folderName) throws IOException {
    for (Mount mount : Mount.all()) {
      if (mount.isVolumeFolder()
          && mount.folder().endsWith("/" + folderName)
          && clearIfDead(mount)) {
        Files.deleteIfExists(Path.of(mount.folder()));
      }
    }
  }

  /** Follows links without looking into the folder itself, which fails if it is a dead mount. */
  private static Path resolve(Path given) throws IOException {
    Path path = given.toAbsolutePath();
    for (int links = 0; links < MAX_LINKS && Files.isSymbolicLink(path); links++) {
      path = path.resolveSibling(Files.readSymbolicLink(path));
    }
    Path parent = path.getParent();
    if (parent == null) {
      return path;
    }
    if (!Files.isDirectory(parent)) {
      throw new IOException(
          "cannot mount " + given + ": there is no folder " + parent + "; create it first");
    }
    return parent.toRealPath().resolve(path.getFileName()).normalize();
  }

  private static boolean clearIfDead(Mount mount) throws IOException {
    try (Arena arena = Arena.ofConfined()) {
      long path = arena.allocateFrom(mount.folder()).address();
      long answer = arena.allocate(STATFS_BYTES, Long.BYTES).address();
      if (Native.libc("statfs").attempt(path, answer) != -Errno.ENOTCONN) {
        return false;
      }
      if (Native.libc("umount2").attempt(path, MNT_DETACH) < 0
          && !Program.succeeds("fusermount", "-u", "-z", "--", mount.folder())) {
        throw new IOException(
            "cannot clear the mount that a crash left at "
                + mount.folder()
                + "; run umount --lazy on it as root");
      }
    }
    LOG.info("Cleared the mount that a crash left at {}", mount.folder());
    return true;
  }
}
