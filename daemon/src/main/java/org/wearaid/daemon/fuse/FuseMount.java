package org.wearaid.daemon.fuse;

import java.io.Closeable;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.file.Path;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicBoolean;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.wearaid.block.BlockDevice;
import org.wearaid.daemon.linux.Mount;

/**
 * A device shown as a file, by workers that take turns to wait for a request. Safe for all threads.
 *
 * <p>A daemon must never touch its own mount. Killed at that moment, it would wait for its own
 * reply for good, and keep its members.
 */
public final class FuseMount implements Closeable {
  private static final Logger LOG = LoggerFactory.getLogger(FuseMount.class);
  private static final int WORKER_COUNT = 16;
  private static final int STOP_CHECK_MILLIS = 100;

  /** Nothing is cached, since NBD clients change the volume too and the daemon may die. */
  private static final String OPTIONS =
      "direct_io,big_writes,attr_timeout=0,noatime,subtype=" + Mount.SUBTYPE;

  private final Path file;
  private final String fileSystem;
  private final Session session;
  private final Object turn = new Object();
  private final AtomicBoolean isServing = new AtomicBoolean(true);
  private final ExecutorService workers =
      Executors.newThreadPerTaskExecutor(Thread.ofPlatform().daemon().name("fuse-", 0).factory());
  private boolean isClosed; // Guarded by this.

  private FuseMount(Path file, String fileSystem, Session session) {
    this.file = file;
    this.fileSystem = fileSystem;
    this.session = session;
  }

  /**
   * Shows the device as {@code folder/name}.
   *
   * @param name has no comma or slash
   * @param device takes any offset and length
   */
  public static FuseMount start(Path folder, String name, BlockDevice device) throws IOException {
    Path real = MountPoint.prepare(folder);
    String options = OPTIONS + ",fsname=" + name + (device.isReadOnly() ? ",ro" : "");
    Session session;
    try {
      session = new Session(real, options, new Operations(name, device));
    } catch (LinkageError e) {
      throw new IOException(
          "cannot load FUSE's native code (%s); it needs libfuse 2.9, and a java.io.tmpdir that is writable and not mounted noexec"
              .formatted(e),
          e);
    }
    FuseMount mount;
    try {
      mount = new FuseMount(real.resolve(name), fileSystemAt(real), session);
    } catch (IOException e) {
      session.unmount();
      throw e;
    }
    for (int i = 0; i < WORKER_COUNT; i++) {
      mount.workers.execute(mount::work);
    }
    return mount;
  }

  private static String fileSystemAt(Path folder) throws IOException {
    return Mount.all().reversed().stream()
        .filter(mount -> mount.isVolumeFolder() && mount.folder().equals(folder.toString()))
        .map(Mount::device)
        .findFirst()
        .orElseThrow(() -> new IOException(folder + " was unmounted at once; try again"));
  }

  public Path file() {
    return file;
  }

  /** The mount's {@code major:minor}. */
  public String fileSystem() {
    return fileSystem;
  }

  /** False once it is closed, or someone has unmounted it. */
  public boolean isServing() {
    return isServing.get();
  }

  private void work() {
    try (Arena arena = Arena.ofConfined()) {
      MemorySegment request = arena.allocate(session.requestBytes(), Long.BYTES);
      for (int length = next(request); length != Session.ENDED; length = next(request)) {
        session.process(request, length);
      }
    }
  }

  private int next(MemorySegment request) {
    synchronized (turn) {
      while (isServing.get()) {
        int length = session.receive(request, STOP_CHECK_MILLIS);
        if (length == Session.ENDED && isServing.getAndSet(false)) {
          LOG.warn("{} was unmounted from outside; the array stays open", file.getParent());
        }
        if (length != 0) {
          return length;
        }
      }
      return Session.ENDED;
    }
  }

  /** Answers the requests that have started, and unmounts. The device is not flushed or closed. */
  @Override
  public synchronized void close() {
    if (!isClosed) {
      isClosed = true;
      isServing.set(false);
      workers.close();
      session.unmount();
    }
  }
}
