package org.wearaid.daemon.service;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.Volume;
import org.wearaid.block.BlockDevice;
import org.wearaid.daemon.attach.Offer;
import org.wearaid.daemon.config.Security;
import org.wearaid.daemon.control.RuntimeFolder;
import org.wearaid.daemon.fuse.FuseMount;
import org.wearaid.daemon.fuse.MountPoint;
import org.wearaid.nbd.Endpoint;
import org.wearaid.nbd.NbdServer;

/** Where clients reach a volume: NBD, FUSE or both. The monitor guards mounting and closing. */
final class Endpoints implements Closeable {
  private final Volume volume;
  private final BlockDevice device;
  private final String name;
  private final String run = ProcessHandle.current().pid() + ":" + UUID.randomUUID();
  private final @Nullable NbdServer server;
  private final @Nullable Path chosenFolder;
  private volatile @Nullable FuseMount mount;
  private boolean isClosed;

  private Endpoints(
      Volume volume, BlockDevice device, @Nullable NbdServer server, @Nullable Path chosenFolder) {
    this.volume = volume;
    this.device = device;
    this.name = volume.status().name();
    this.server = server;
    this.chosenFolder = chosenFolder;
  }

  /** Fails as {@link #open} would, as far as that can be told without a volume. */
  static void check(Outlets outlets) throws IOException {
    if (outlets.nbd() != null) {
      EndpointCheck.requireFree(outlets.nbd().endpoint());
    }
    if (outlets.fuseFolder() != null) {
      Path _ = MountPoint.prepare(outlets.fuseFolder());
    }
  }

  /** Clients' requests go to {@code device}, which passes them on to the volume. */
  static Endpoints open(Volume volume, BlockDevice device, Outlets outlets) throws IOException {
    NbdAccess nbd = outlets.nbd();
    Path folder = outlets.fuseFolder();
    String name = volume.status().name();
    MountPoint.removeLeftovers(privateFolderName(volume));
    if (nbd == null && folder == null) {
      nbd = NbdAccess.of(new Endpoint.Unix(RuntimeFolder.nbdSocket(name)), Security.DEFAULT);
    }
    Endpoints endpoints =
        new Endpoints(volume, device, nbd == null ? null : nbd.listen(name, device), folder);
    try {
      if (folder != null) {
        endpoints.mount();
      }
      return endpoints;
    } catch (IOException | RuntimeException e) {
      try (endpoints) {
        throw e;
      }
    }
  }

  /** By id, since two arrays may have one name. */
  private static String privateFolderName(Volume volume) {
    return volume.status().id() + ".fuse";
  }

  /** Mounts the volume unless it is mounted; in the runtime folder if no folder was chosen. */
  synchronized void mount() throws IOException {
    if (isClosed) {
      throw new IOException("the daemon is stopping; start it again first");
    }
    if (file() == null) {
      unmount();
      Path folder =
          chosenFolder != null
              ? chosenFolder
              : RuntimeFolder.controlSocket().resolveSibling(privateFolderName(volume));
      mount = FuseMount.start(folder, name, device);
    }
  }

  @Nullable String nbdUri() {
    return server == null ? null : server.uri();
  }

  /** The volume under FUSE, while it is mounted. */
  @Nullable Path file() {
    FuseMount current = mount;
    return current != null && current.isServing() ? current.file() : null;
  }

  Offer offer() {
    // The kernel's client has no TLS.
    Endpoint plain = server == null || server.requiresTls() ? null : server.endpoint();
    FuseMount current = mount;
    return current != null && current.isServing()
        ? new Offer(run, volume.isReadOnly(), plain, current.file(), current.fileSystem())
        : new Offer(run, volume.isReadOnly(), plain, null, null);
  }

  private void unmount() throws IOException {
    FuseMount old = mount;
    mount = null;
    if (old != null) {
      old.close();
      if (chosenFolder == null) {
        Files.deleteIfExists(old.file().getParent());
      }
    }
  }

  /** Answers the requests that have started, and takes no more. */
  @Override
  public synchronized void close() throws IOException {
    isClosed = true;
    try (server) {
      unmount();
    }
  }
}
