package org.wearaid.block.linux;

import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.Executor;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.wearaid.block.BlockDevice;
import org.wearaid.block.Completion;
import org.wearaid.block.NoSpaceException;

/**
 * A block device or a plain file.
 *
 * <p>Requests run on the device's own workers, so a slow drive holds up no other. Flushes have one
 * more thread, so they never keep reads waiting. A file in tmpfs is read, written and flushed on
 * the caller's thread.
 */
public final class LinuxDevice implements BlockDevice {
  private static final int WORKER_COUNT = 8;
  private static final int WORKER_IDLE_SECONDS = 60;

  /** The longest column. More than that is a member being wiped. */
  private static final int LONGEST_LATE_HOLE_BYTES = 32 << 20;

  private static final int LONG_COPY_BYTES = 64 << 10;
  private static final Yielder YIELDER = new Yielder(System::nanoTime, Thread::yield);

  private final Descriptor descriptor;
  private final Medium medium;
  private final Transfers transfers;
  private final boolean readOnly;
  private final @Nullable LateHoles holes;
  private final Gate gate = new Gate();
  private final ThreadPoolExecutor workers;
  private final ThreadPoolExecutor flusher;

  private volatile @Nullable String flushFailure;

  @FunctionalInterface
  private interface Request {
    void run() throws IOException;
  }

  private LinuxDevice(
      Descriptor descriptor, Medium medium, boolean readOnly, @Nullable LateHoles holes) {
    this.holes = holes;
    this.descriptor = descriptor;
    this.medium = medium;
    this.readOnly = readOnly;
    transfers = new Transfers(descriptor, medium.alignmentBytes() > 1);
    workers = threads("io-" + descriptor.path().getFileName() + "-", WORKER_COUNT);
    flusher = threads("flush-" + descriptor.path().getFileName() + "-", 1);
  }

  /**
   * Opens what exists at the path. Its size is fixed from then on.
   *
   * @throws InUseException if someone else holds it
   */
  public static LinuxDevice open(Path path, Access access) throws IOException {
    return open(path, access, Duration.ZERO);
  }

  /**
   * The same, but a plain file keeps a discarded range for up to {@code holeDelay}, in case it is
   * written again. It gives the space back sooner if a write finds none, and when it is closed.
   */
  public static LinuxDevice open(Path path, Access access, Duration holeDelay) throws IOException {
    boolean isDrive = Node.of(path).isDrive();
    boolean writable = access == Access.READ_WRITE;
    Descriptor descriptor = Descriptor.open(path, writable, isDrive && access != Access.OBSERVE);
    try {
      Medium medium =
          isDrive ? DriveMedium.of(descriptor, access) : FileMedium.of(descriptor, access);
      LateHoles holes =
          isDrive || !holeDelay.isPositive()
              ? null
              : new LateHoles(medium, Files.getAttribute(path, "unix:dev"), holeDelay);
      return new LinuxDevice(descriptor, medium, !writable, holes);
    } catch (IOException | RuntimeException e) {
      descriptor.close();
      throw e;
    }
  }

  private static ThreadPoolExecutor threads(String namePrefix, int count) {
    ThreadPoolExecutor pool =
        new ThreadPoolExecutor(
            count,
            count,
            WORKER_IDLE_SECONDS,
            TimeUnit.SECONDS,
            new LinkedBlockingQueue<>(),
            Thread.ofPlatform().daemon().name(namePrefix, 0).factory());
    pool.allowCoreThreadTimeOut(true);
    return pool;
  }

  @Override
  public long sizeBytes() {
    return medium.sizeBytes();
  }

  @Override
  public int alignmentBytes() {
    return medium.alignmentBytes();
  }

  @Override
  public boolean isReadOnly() {
    return readOnly;
  }

  @Override
  public boolean readsInline() {
    return medium.isMemory();
  }

  @Override
  public void read(long offsetBytes, MemorySegment target, Completion done) {
    if (target.isReadOnly()) {
      done.complete(refusal("cannot be read into a read-only buffer"));
    } else {
      transfer(Syscall.PREAD, offsetBytes, target, done);
    }
  }

  @Override
  public void write(long offsetBytes, MemorySegment source, Completion done) {
    transfer(Syscall.PWRITE, offsetBytes, source, done);
  }

  private void transfer(
      Syscall direction, long offsetBytes, MemorySegment buffer, Completion done) {
    if (!buffer.scope().isAlive()) {
      done.complete(refusal("was given a freed buffer"));
      return;
    }
    if (!admit(direction == Syscall.PWRITE, offsetBytes, buffer.byteSize(), done)) {
      return;
    }
    if (!medium.isMemory()) {
      submit(workers, () -> move(direction, offsetBytes, buffer), done);
      return;
    }
    // Not through a Request, which would be allocated.
    IOException failure = null;
    try {
      move(direction, offsetBytes, buffer);
    } catch (IOException | RuntimeException | Error e) {
      failure = asFailure(e);
    }
    finish(failure, done);
    if (direction == Syscall.PWRITE && buffer.byteSize() >= LONG_COPY_BYTES) {
      // A commit is several such copies in a row. A client that shares the core would stand still.
      var _ = YIELDER.giveWay();
    }
  }

  private void move(Syscall direction, long offsetBytes, MemorySegment buffer) throws IOException {
    if (direction == Syscall.PREAD) {
      transfers.move(direction, offsetBytes, buffer);
    } else {
      overwrite(
          offsetBytes, buffer.byteSize(), () -> transfers.move(direction, offsetBytes, buffer));
    }
  }

  /** Runs a request that gives a range new content, and may be repeated. */
  private void overwrite(long offsetBytes, long lengthBytes, Request request) throws IOException {
    if (holes == null) {
      request.run();
      return;
    }
    holes.spare(offsetBytes, lengthBytes);
    try {
      request.run();
    } catch (NoSpaceException _) {
      holes.makeSpace();
      request.run();
    }
  }

  @Override
  public void flush(Completion done) {
    if (!gate.enter()) {
      done.complete(refusal("is closed"));
    } else if (readOnly || medium.isMemory()) {
      finish(null, done);
    } else {
      submit(flusher, this::sync, done);
    }
  }

  /**
   * Linux reports a lost write to one fdatasync only, and lets the next succeed without it. So they
   * run one at a time, and a failure stands until it is cleared, even one for want of space.
   */
  private void sync() throws IOException {
    String failure = flushFailure;
    if (failure == null) {
      long result = Syscall.FDATASYNC.call(descriptor.number());
      if (result == 0) {
        return;
      }
      failure = Errno.describe(result);
      flushFailure = failure;
    }
    throw refusal("failed a flush and may have lost writes: " + failure);
  }

  @Override
  public void clearFlushFailure() {
    flushFailure = null;
  }

  @Override
  public void discard(long offsetBytes, long lengthBytes, Completion done) {
    if (admit(true, offsetBytes, lengthBytes, done)) {
      submit(workers, () -> giveBack(offsetBytes, lengthBytes), done);
    }
  }

  private void giveBack(long offsetBytes, long lengthBytes) throws IOException {
    if (holes == null || lengthBytes > LONGEST_LATE_HOLE_BYTES) {
      medium.discard(offsetBytes, lengthBytes);
    } else {
      holes.add(offsetBytes, lengthBytes);
    }
  }

  @Override
  public void writeZeroes(long offsetBytes, long lengthBytes, boolean mayUnmap, Completion done) {
    if (admit(true, offsetBytes, lengthBytes, done)) {
      Request zeroing = () -> zero(offsetBytes, lengthBytes, mayUnmap);
      submit(workers, () -> overwrite(offsetBytes, lengthBytes, zeroing), done);
    }
  }

  private void zero(long offsetBytes, long lengthBytes, boolean mayUnmap) throws IOException {
    if (!medium.tryZero(offsetBytes, lengthBytes, mayUnmap)) {
      transfers.writeZeroes(offsetBytes, lengthBytes);
    }
  }

  /** Either lets the request through the gate, or completes it and returns false. */
  private boolean admit(boolean changes, long offsetBytes, long lengthBytes, Completion done) {
    if (changes && readOnly) {
      done.complete(refusal("is open read-only"));
    } else if (offsetBytes < 0 || lengthBytes < 0 || lengthBytes > sizeBytes() - offsetBytes) {
      done.complete(refusal("has no %d bytes at byte %d".formatted(lengthBytes, offsetBytes)));
    } else if (((offsetBytes | lengthBytes) & (alignmentBytes() - 1)) != 0) {
      done.complete(refusal("takes only multiples of " + alignmentBytes() + " bytes"));
    } else if (lengthBytes == 0) {
      done.complete(null);
    } else if (gate.enter()) {
      return true;
    } else {
      done.complete(refusal("is closed"));
    }
    return false;
  }

  private void submit(Executor threads, Request request, Completion done) {
    threads.execute(
        () -> {
          IOException failure = null;
          try {
            request.run();
          } catch (IOException | RuntimeException | Error e) {
            failure = asFailure(e);
          }
          finish(failure, done);
        });
  }

  private void finish(@Nullable IOException failure, Completion done) {
    try {
      done.complete(failure);
    } finally {
      gate.leave();
    }
  }

  private IOException asFailure(Throwable thrown) {
    return thrown instanceof IOException failure
        ? failure
        : new IOException(descriptor.path() + ": " + thrown, thrown);
  }

  private IOException refusal(String reason) {
    return new IOException(descriptor.path() + " " + reason);
  }

  /** Does not flush. Must not be called from a completion, which it would wait for. */
  @Override
  public void close() throws IOException {
    if (gate.shut()) {
      workers.shutdown();
      flusher.shutdown();
      if (holes != null) {
        holes.punchAll();
      }
      descriptor.close();
    }
  }
}
