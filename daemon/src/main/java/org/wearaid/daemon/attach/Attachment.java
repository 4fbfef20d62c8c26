package org.wearaid.daemon.attach;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;
import org.wearaid.block.linux.Node;
import org.wearaid.daemon.control.ControlClient;
import org.wearaid.daemon.control.RuntimeFolder;
import org.wearaid.daemon.linux.Errno;
import org.wearaid.daemon.linux.Handle;
import org.wearaid.daemon.linux.Native;

/** A block device that leads to a volume. The kernel alone keeps the record of them. */
public final class Attachment {
  private static final List<Driver> DRIVERS = List.of(new NbdDriver(), new LoopDriver());
  private static final Duration POLL_INTERVAL = Duration.ofMillis(20);
  private static final int MAX_POLLS = 250;

  private final Disk disk;
  private final Driver driver;

  /** How the kernel reaches the volume. */
  public enum Via {
    NBD,
    FUSE
  }

  private Attachment(Disk disk, Driver driver) {
    this.disk = disk;
    this.driver = driver;
  }

  /**
   * Returns the volume's device, and makes it only if there is none: through two, a file system
   * could be mounted twice.
   *
   * @param via null for NBD where both the kernel and the daemon have it, and else FUSE
   * @param timeout how long the kernel's NBD client waits for a reply; at least a second
   */
  public static Path attach(ControlClient daemon, @Nullable Via via, Duration timeout)
      throws IOException {
    Path lockFile = RuntimeFolder.controlSocket().resolveSibling("attach.lock");
    try (FileChannel channel = FileChannel.open(lockFile, CREATE, WRITE);
        var _ = channel.lock()) {
      Offer offer = Offer.ask(daemon, Offer.COMMAND);
      List<Attachment> existing = leadingTo(offer);
      return existing.isEmpty()
          ? connect(daemon, offer, via, timeout).path()
          : existing.getFirst().path();
    }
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
    Path file = Offer.ask(daemon, Offer.MOUNT_COMMAND).file();
    return LoopDriver.connect(Objects.requireNonNull(file), offer.isReadOnly());
  }

  /** The devices that lead to this daemon. */
  public static List<Attachment> of(ControlClient daemon) throws IOException {
    return leadingTo(Offer.ask(daemon, Offer.COMMAND));
  }

  private static List<Attachment> leadingTo(Offer offer) throws IOException {
    List<Attachment> found = new ArrayList<>();
    for (Disk disk : Disk.all()) {
      for (Driver driver : DRIVERS) {
        if (driver.leadsTo(disk, offer)) {
          found.add(new Attachment(disk, driver));
        }
      }
    }
    return found;
  }

  /** Refuses a drive whose writes would end in the offered volume, as far as that can be seen. */
  public static void requireApart(Offer offer, Path drive) throws IOException {
    Node node = Node.of(drive);
    boolean isOnVolume = offer.file() != null && node.equals(Node.of(offer.file()));
    for (Attachment attachment : leadingTo(offer)) {
      isOnVolume |= attachment.disk.carries(node);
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
        return new Attachment(disk.get(), driver);
      }
    }
    throw new IOException(
        device + " is not an attached volume; give the path that wearaid attach printed");
  }

  public Path path() {
    return disk.path();
  }

  /** Flushes the device and removes it, unless it is mounted or otherwise claimed. */
  public void detach() throws IOException {
    String target = driver.target(disk);
    boolean hasLostWrites;
    // The claim fails for a mount in any namespace, and keeps new ones out until the device is
    // gone.
    try (Handle open = claim()) {
      hasLostWrites = Native.libc("fsync").attempt(open.number()) < 0 && !driver.isOrphan(disk);
      driver.disconnect(disk, open);
    }
    for (int polls = 0; driver.target(disk).equals(target); polls++) {
      if (polls == MAX_POLLS) {
        throw new IOException(
            path() + " is still open in some program, and goes when that closes it");
      }
      LockSupport.parkNanos(POLL_INTERVAL.toNanos());
    }
    if (hasLostWrites) {
      throw new IOException(
          path()
              + " is detached, but writes to it were lost; see wearaid status, and check its file system");
    }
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
