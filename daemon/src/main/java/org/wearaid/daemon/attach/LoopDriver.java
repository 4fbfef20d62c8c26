package org.wearaid.daemon.attach;

import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;

import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.file.Path;
import org.wearaid.block.linux.Node;
import org.wearaid.daemon.linux.Errno;
import org.wearaid.daemon.linux.Handle;
import org.wearaid.daemon.linux.Mount;

/** Loop devices over the volume's FUSE file. */
final class LoopDriver implements Driver {
  private static final Path CONTROL = Path.of("/dev/loop-control");
  private static final String BACKING_FILE = "loop/backing_file";
  private static final int MAX_ATTEMPTS = 32;

  // From linux/loop.h. A struct loop_config has the descriptor first, and holds a loop_info64,
  // which has the file's file system first.
  private static final long LOOP_CLR_FD = 0x4c01;
  private static final long LOOP_GET_STATUS64 = 0x4c05;
  private static final long LOOP_CONFIGURE = 0x4c0a;
  private static final long LOOP_CTL_GET_FREE = 0x4c82;
  private static final int CONFIG_BYTES = 304;
  private static final int CONFIG_FLAGS_OFFSET = 60;
  private static final int LO_FLAGS_READ_ONLY = 1;
  private static final int LO_FLAGS_PARTSCAN = 8;

  /** Opens the control device, so that whoever may not finds out before anything is mounted. */
  static void requireAvailable() throws IOException {
    int result = Handle.tryOpen(CONTROL, Handle.O_RDWR);
    if (result == -Errno.ENOENT) {
      throw new IOException("this kernel offers no loop devices; try modprobe loop");
    }
    new Handle(Errno.check("make loop devices", result)).close();
  }

  static Disk connect(Offer offer) throws IOException {
    Path file = offer.file();
    if (file == null) {
      throw new IOException("the volume was unmounted at once; try again");
    }
    boolean isReadOnly = offer.isReadOnly();
    int access = isReadOnly ? Handle.O_RDONLY : Handle.O_RDWR;
    int opened = Handle.tryOpen(file, access);
    if (opened == -Errno.EACCES) {
      throw new IOException(file + " is open to the daemon's user alone; run the daemon as root");
    }
    try (Handle backing = new Handle(Errno.check("open " + file, opened));
        Handle control = Handle.open(CONTROL, Handle.O_RDWR);
        Arena arena = Arena.ofConfined()) {
      Node opening = Node.of(Path.of("/proc/self/fd/" + backing.number()));
      if (offer.fileSystem() != null && !offer.fileSystem().equals(Disk.numberOf(opening))) {
        throw new IOException(
            file + " is not the daemon's file here; run this in the daemon's mount namespace");
      }
      MemorySegment config = arena.allocate(CONFIG_BYTES, Long.BYTES);
      config.set(JAVA_INT, 0, backing.number());
      config.set(
          JAVA_INT, CONFIG_FLAGS_OFFSET, LO_FLAGS_PARTSCAN | (isReadOnly ? LO_FLAGS_READ_ONLY : 0));
      for (int attempt = 1; ; attempt++) {
        Disk disk =
            new Disk(
                "loop"
                    + Errno.check("find a free loop device", control.ioctl(LOOP_CTL_GET_FREE, 0)));
        try (Handle loop = Handle.open(disk.path(), access)) {
          int result = loop.ioctl(LOOP_CONFIGURE, config.address());
          // Someone else may have been given the same number.
          if (result != -Errno.EBUSY || attempt == MAX_ATTEMPTS) {
            Errno.check("set up " + disk.path(), result);
            return disk;
          }
        }
      }
    }
  }

  /**
   * Goes by the file system under the disk. A path changes when a folder is moved or lazily
   * unmounted, and may name another file in another mount namespace.
   */
  @Override
  public boolean leadsTo(Disk disk, Offer offer) throws IOException {
    Path file = offer.file();
    String path = disk.attribute(BACKING_FILE);
    if (file == null || !path.endsWith("/" + file.getFileName())) {
      return false;
    }
    boolean hasSamePath = path.equals(file.toString());
    if (offer.fileSystem() == null) {
      return hasSamePath; // The daemon is older than this program.
    }
    if (!hasSamePath && isInAnotherVolume(path, offer.fileSystem())) {
      return false;
    }
    Backing backing = backingOf(disk);
    if (backing.result() < 0) {
      // Whoever may not open the disk has only the path to go by.
      return hasSamePath && !backing.isGone();
    }
    return backing.fileSystem().equals(offer.fileSystem());
  }

  /** The kernel would put the question to that volume's daemon, which may be suspended. */
  private static boolean isInAnotherVolume(String path, String fileSystem) throws IOException {
    String folder = path.substring(0, path.lastIndexOf('/'));
    return Mount.all().stream()
        .filter(mount -> mount.isVolumeFolder() && mount.folder().equals(folder))
        .anyMatch(mount -> !mount.device().equals(fileSystem));
  }

  /** Once a dead mount is cleared, all that is left to tell by is that a FUSE daemon has gone. */
  @Override
  public boolean owns(Disk disk) throws IOException {
    if (disk.attribute(BACKING_FILE).isEmpty()) {
      return false;
    }
    Backing backing = backingOf(disk);
    if (backing.isGone()) {
      return backing.result() == -Errno.ENOTCONN;
    }
    Errno.check("examine " + disk.path(), backing.result());
    return Mount.all().stream()
        .anyMatch(mount -> mount.isVolumeFolder() && mount.device().equals(backing.fileSystem()));
  }

  @Override
  public boolean isOrphan(Disk disk) {
    return backingOf(disk).result() == -Errno.ENOTCONN;
  }

  @Override
  public boolean isLeaving(Disk disk) {
    return disk.attribute("loop/autoclear").equals("1");
  }

  /**
   * What the kernel says of the file under a loop device.
   *
   * @param result 0, or minus errno
   */
  private record Backing(int result, String fileSystem) {
    /** Whether its daemon has died, or it has no file any more. */
    boolean isGone() {
      return result == -Errno.ENOTCONN || result == -Errno.ENXIO;
    }
  }

  private static Backing backingOf(Disk disk) {
    int opened = Handle.tryOpen(disk.path(), Handle.O_RDONLY);
    if (opened < 0) {
      return new Backing(opened, "");
    }
    try (Handle loop = new Handle(opened);
        Arena arena = Arena.ofConfined()) {
      MemorySegment info = arena.allocate(CONFIG_BYTES, Long.BYTES);
      int result = loop.ioctl(LOOP_GET_STATUS64, info.address());
      return new Backing(result, Disk.numberOf(info.get(JAVA_LONG, 0)));
    }
  }

  @Override
  public void disconnect(Disk disk, Handle open) throws IOException {
    Errno.check("detach " + disk.path(), open.ioctl(LOOP_CLR_FD, 0));
  }

  @Override
  public String target(Disk disk) {
    return disk.attribute(BACKING_FILE);
  }
}
