package org.wearaid.daemon.attach;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;
import org.wearaid.block.linux.Node;
import org.wearaid.daemon.control.ControlClient;
import org.wearaid.daemon.linux.Errno;
import org.wearaid.daemon.linux.Handle;
import org.wearaid.daemon.linux.Native;

/** A block device that leads to a volume. The kernel alone keeps the record of them. */
public final class Attachment {
  private static final List<Driver> DRIVERS = List.of(new NbdDriver(), new LoopDriver());
  private static final Duration POLL_INTERVAL = Duration.ofMillis(20);
  private static final int MAX_POLLS = 250;
  private static final Duration MIN_MOUNT_PATIENCE = Duration.ofMinutes(2);
  private static final String LOSS =
      "writes to it were lost; see wearaid status, and check its file system";

  private final Disk disk;
  private final Driver driver;

  /** Whether its daemon has just answered, which counts for more than what /proc shows. */
  private final boolean hasDaemon;

  /** How the kernel reaches the volume. */
  public enum Via {
    NBD,
    FUSE
  }

  private Attachment(Disk disk, Driver driver, boolean hasDaemon) {
    this.disk = disk;
    this.driver = driver;
    this.hasDaemon = hasDaemon;
  }

  /**
   * Returns the volume's device, and makes it only if there is none: through two, a file system
   * could be mounted twice.
   *
   * @param via null for NBD where both the kernel and the daemon have it, and else FUSE
   * @param timeout how long this, and then the kernel's NBD client, waits for a reply; at least a
   *     second
   */
  public static Path attach(ControlClient daemon, @Nullable Via via, Duration timeout)
      throws IOException {
    // Whatever is wrong with the socket shows here, before a file is made beside it.
    JsonNode _ = daemon.call(Offer.COMMAND, timeout);
    try (FileChannel channel = openLockOf(daemon);
        var _ = channel.lock()) {
      Offer offer = Offer.of(daemon.call(Offer.COMMAND, timeout));
      List<Attachment> existing = leadingTo(offer, Disk.all());
      if (existing.isEmpty()) {
        return connect(daemon, offer, via, timeout).path();
      }
      Attachment first = existing.getFirst();
      if (first.driver.isLeaving(first.disk)) {
        // By the time that the caller used it, the path could be another drive's.
        throw new IOException(
            first.path() + " goes when its last user closes it; end that use, and attach again");
      }
      return first.path();
    }
  }

  /** Beside the socket, since callers agree on nothing else: not even on the runtime folder. */
  private static FileChannel openLockOf(ControlClient daemon) throws IOException {
    return FileChannel.open(
        Path.of(daemon.socket().toRealPath() + ".attach"),
        Set.of(CREATE, WRITE, LinkOption.NOFOLLOW_LINKS),
        PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------")));
  }

  private static Disk connect(
      ControlClient daemon, Offer offer, @Nullable Via via, Duration timeout) throws IOException {
    if (via != Via.FUSE && offer.nbd() != null && NbdDriver.isAvailable()) {
      return NbdDriver.connect(offer.nbd(), offer.run(), timeout);
    }
    if (via == Via.NBD) {
      throw new IOException(
          offer.nbd() == null
              ? "the daemon serves no NBD, or only with TLS, which the kernel lacks; leave out --via"
              : "this kernel offers no NBD client; leave out --via to get a loop device");
    }
    LoopDriver.requireAvailable();
    Duration patience = Collections.max(List.of(timeout, MIN_MOUNT_PATIENCE));
    return LoopDriver.connect(Offer.of(daemon.call(Offer.MOUNT_COMMAND, patience)));
  }

  /** The devices that lead to this daemon. */
  public static List<Attachment> of(ControlClient daemon) throws IOException {
    return leadingTo(Offer.of(daemon.call(Offer.COMMAND)), Disk.all());
  }

  private static List<Attachment> leadingTo(Offer offer, List<Disk> disks) throws IOException {
    List<Attachment> found = new ArrayList<>();
    for (Disk disk : disks) {
      for (Driver driver : DRIVERS) {
        if (driver.leadsTo(disk, offer)) {
          found.add(new Attachment(disk, driver, true));
        }
      }
    }
    return found;
  }

  /**
   * Refuses a drive whose writes would end in the offered volume, as far as that can be seen. The
   * daemon calls this, so for any other drive it must not touch the volume's file.
   */
  public static void requireApart(Offer offer, Path drive) throws IOException {
    Node node = Node.of(drive);
    boolean isOnVolume = Disk.numberOf(node).equals(offer.fileSystem());
    for (Disk disk : Disk.all()) {
      isOnVolume |= disk.carries(node) && !leadingTo(offer, List.of(disk)).isEmpty();
    }
    if (isOnVolume) {
      throw new IOException(drive + " lies on this array's own volume; give another drive");
    }
  }

  /** The one at a path, whether its daemon lives or not. */
  public static Attachment at(Path device) throws IOException {
    Optional<Disk> disk = Disk.at(device);
    for (Driver driver : DRIVERS) {
      if (disk.isPresent() && driver.owns(disk.get())) {
        return new Attachment(disk.get(), driver, false);
      }
    }
    throw new IOException(
        device + " is not an attached volume; give the path that wearaid attach printed");
  }

  public Path path() {
    return disk.path();
  }

  /**
   * Flushes the device and removes it, unless it is mounted or otherwise claimed.
   *
   * @return false if the flush failed because the daemon had gone; any other failure is thrown
   */
  public boolean detach() throws IOException {
    String target = driver.target(disk);
    boolean isFlushed;
    boolean hasLostWrites;
    // The claim fails for a mount in any namespace, and keeps new ones out until the device is
    // gone.
    try (Handle open = claim()) {
      // Asked first: a daemon that dies during the flush takes writes that the caller counts on.
      boolean isOrphan = !hasDaemon && driver.isOrphan(disk);
      isFlushed = Native.libc("fsync").attempt(open.number()) == 0;
      hasLostWrites = !isFlushed && !isOrphan;
      try {
        driver.disconnect(disk, open);
      } catch (IOException e) {
        throw hasLostWrites ? new IOException(e.getMessage() + "; also, " + LOSS, e) : e;
      }
    }
    for (int polls = 0; driver.target(disk).equals(target); polls++) {
      if (polls == MAX_POLLS) {
        throw new IOException(
            path()
                + " is still open in some program, and goes when that closes it"
                + (hasLostWrites ? "; also, " + LOSS : ""));
      }
      LockSupport.parkNanos(POLL_INTERVAL.toNanos());
    }
    if (hasLostWrites) {
      throw new IOException(path() + " is detached, but " + LOSS);
    }
    return isFlushed;
  }

  private Handle claim() throws IOException {
    int result = Handle.tryOpen(path(), Handle.O_RDONLY | Handle.O_EXCL);
    if (result == -Errno.EBUSY) {
      List<String> folders = disk.mountFolders();
      throw new IOException(
          folders.isEmpty()
              ? path()
                  + " is in use; stop what holds it first, such as LVM, swap or a container's mount"
              : path() + " is mounted at " + String.join(" and ", folders) + "; unmount it first");
    }
    return new Handle(Errno.check("open " + path(), result));
  }
}
