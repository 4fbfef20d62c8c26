package org.wearaid.daemon.attach;

import static java.lang.foreign.ValueLayout.JAVA_INT;

import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.file.Path;
import org.wearaid.daemon.linux.Errno;
import org.wearaid.daemon.linux.Handle;
import org.wearaid.daemon.linux.Mount;

/** Loop devices over the volume's FUSE file. */
final class LoopDriver implements Driver {
  private static final Path CONTROL = Path.of("/dev/loop-control");
  private static final String BACKING_FILE = "loop/backing_file";
  private static final int MAX_ATTEMPTS = 32;

  // From linux/loop.h. A struct loop_config has the descriptor first, and holds a loop_info64.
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

  static Disk connect(Path file, boolean isReadOnly) throws IOException {
    int access = isReadOnly ? Handle.O_RDONLY : Handle.O_RDWR;
    int opened = Handle.tryOpen(file, access);
    if (opened == -Errno.EACCES) {
      throw new IOException(file + " is open to the daemon's user alone; run the daemon as root");
    }
    try (Handle backing = new Handle(Errno.check("open " + file, opened));
        Handle control = Handle.open(CONTROL, Handle.O_RDWR);
        Arena arena = Arena.ofConfined()) {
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

  @Override
  public boolean leadsTo(Disk disk, Offer offer) {
    return offer.file() != null && disk.attribute(BACKING_FILE).equals(offer.file().toString());
  }

  /** Once a dead mount is cleared, all that is left to tell by is that a FUSE daemon has gone. */
  @Override
  public boolean owns(Disk disk) throws IOException {
    String file = disk.attribute(BACKING_FILE);
    String folder = file.substring(0, Math.max(0, file.lastIndexOf('/')));
    return !file.isEmpty()
        && (Mount.all().stream()
                .anyMatch(mount -> mount.isVolumeFolder() && mount.folder().equals(folder))
            || isOrphan(disk));
  }

  @Override
  public boolean isOrphan(Disk disk) throws IOException {
    try (Handle loop = Handle.open(disk.path(), Handle.O_RDONLY);
        Arena arena = Arena.ofConfined()) {
      long info = arena.allocate(CONFIG_BYTES, Long.BYTES).address();
      return loop.ioctl(LOOP_GET_STATUS64, info) == -Errno.ENOTCONN;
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
