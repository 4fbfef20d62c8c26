package org.wearaid.daemon.attach;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import org.wearaid.daemon.linux.Errno;
import org.wearaid.daemon.linux.Handle;
import org.wearaid.daemon.linux.Program;
import org.wearaid.nbd.Endpoint;

/**
 * The kernel's NBD client. Each device carries its daemon's run as the name of its back end.
 *
 * <p>It gets one connection, so the kernel never resends. It needs a timeout: a hang-up fails only
 * later requests, and without one those that a dead daemon had taken would wait for ever.
 */
final class NbdDriver implements Driver {
  private static final String FAMILY = "nbd";
  private static final String BACKEND = "backend";
  private static final String PREFIX = "wearaid:";
  private static final int SECTOR_BYTES = 512;

  // From linux/nbd-netlink.h.
  private static final int CMD_CONNECT = 1;
  private static final int CMD_DISCONNECT = 2;
  private static final int ATTR_INDEX = 1;
  private static final int ATTR_SIZE_BYTES = 2;
  private static final int ATTR_BLOCK_SIZE_BYTES = 3;
  private static final int ATTR_TIMEOUT = 4;
  private static final int ATTR_SERVER_FLAGS = 5;
  private static final int ATTR_SOCKETS = 7;
  private static final int ATTR_BACKEND_IDENTIFIER = 10;
  private static final int SOCK_ITEM = 1;
  private static final int SOCK_FD = 1;

  /** Loads the kernel's module if need be. */
  static boolean isAvailable() throws IOException {
    boolean isLoaded =
        Files.exists(Path.of("/sys/module/nbd")) || Program.succeeds("/sbin/modprobe", FAMILY);
    return isLoaded && Netlink.find(FAMILY).isPresent();
  }

  private static Netlink kernel() throws IOException {
    return new Netlink(
        Netlink.find(FAMILY)
            .orElseThrow(
                () ->
                    new IOException(
                        "NBD is out of reach in a network namespace; run this outside")));
  }

  static Disk connect(Endpoint endpoint, String run, Duration timeout) throws IOException {
    Disk disk;
    try (NbdConnection connection = NbdConnection.open(endpoint, timeout)) {
      byte[] socket = Netlink.nested(SOCK_ITEM, Netlink.u32(SOCK_FD, connection.socket().number()));
      int index =
          kernel()
              .request(
                  CMD_CONNECT,
                  Netlink.u64(ATTR_SIZE_BYTES, connection.sizeBytes()),
                  Netlink.u64(ATTR_BLOCK_SIZE_BYTES, SECTOR_BYTES),
                  Netlink.u64(ATTR_TIMEOUT, timeout.toSeconds()),
                  Netlink.u64(ATTR_SERVER_FLAGS, connection.flags()),
                  Netlink.nested(ATTR_SOCKETS, socket),
                  Netlink.text(ATTR_BACKEND_IDENTIFIER, PREFIX + run));
      disk = new Disk(FAMILY + Errno.check("make an NBD device", index));
    }
    if (disk.attribute(BACKEND).isEmpty()) {
      // It could never be found again, and so be attached twice.
      hangUp(disk);
      throw new IOException(
          "this kernel's NBD client is too old to name its devices; add --via fuse");
    }
    // The kernel looks for partitions at the first opening.
    Handle.open(disk.path(), Handle.O_RDONLY).close();
    return disk;
  }

  @Override
  public boolean leadsTo(Disk disk, Offer offer) {
    return disk.attribute(BACKEND).equals(PREFIX + offer.run());
  }

  @Override
  public boolean owns(Disk disk) {
    return disk.name().startsWith(FAMILY) && disk.attribute(BACKEND).startsWith(PREFIX);
  }

  /** A run starts with its process id. A process that has died has no program. */
  @Override
  public boolean isOrphan(Disk disk) {
    String pid = disk.attribute(BACKEND).replaceFirst("^" + PREFIX + "([0-9]+):.*", "$1");
    return Files.notExists(Path.of("/proc", pid, "exe"));
  }

  @Override
  public boolean isLeaving(Disk disk) {
    return false;
  }

  @Override
  public void disconnect(Disk disk, Handle open) throws IOException {
    hangUp(disk);
  }

  private static void hangUp(Disk disk) throws IOException {
    int index = Integer.parseInt(disk.name().substring(FAMILY.length()));
    Errno.check(
        "detach " + disk.path(), kernel().request(CMD_DISCONNECT, Netlink.u32(ATTR_INDEX, index)));
  }

  @Override
  public String target(Disk disk) {
    return disk.attribute(BACKEND);
  }
}
