package org.wearaid.array.member;

import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.util.LinkedHashSet;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.agent.Buffers;
import org.wearaid.array.agent.Environment;
import org.wearaid.array.agent.Loop;
import org.wearaid.array.format.Page;
import org.wearaid.block.BlockDevice;
import org.wearaid.block.Clock;
import org.wearaid.block.Completion;

/**
 * A drive whose requests can be given up on. Safe for all threads.
 *
 * <p>A drive that hangs may still touch a request's buffer at any later time. So a read goes
 * through a buffer of its own, and the source of an abandoned write is kept out of the pool.
 */
public final class WatchedDevice implements BlockDevice {
  /** How an impatient read fails when it is cut short. Nothing is known to be wrong. */
  public static final class Late extends IOException {
    private Late() {
      super("the drive is slow to answer");
    }
  }

  private final BlockDevice drive;
  private final Clock clock;
  private final Buffers buffers;

  /** What the drive has not completed, oldest first. Guarded by this. */
  private final LinkedHashSet<Request> outstanding = new LinkedHashSet<>();

  /** Whether requests were abandoned, and some are still outstanding. Guarded by this. */
  private boolean hung;

  public WatchedDevice(BlockDevice drive, Environment environment) {
    this.drive = drive;
    this.clock = environment.clock();
    this.buffers = environment.buffers();
  }

  private class Request implements Completion {
    final long startNanos = clock.nanoTime();

    /** Null once the caller has had its answer. Guarded by the device. */
    @Nullable Completion done;

    Request(Completion done) {
      this.done = done;
    }

    boolean isImpatient() {
      return false;
    }

    /** The caller is about to be answered, while the drive still has the request. */
    void abandoned() {}

    /** The drive is done with it. */
    void ended(boolean abandoned, boolean succeeded) {}

    @Override
    public final void complete(@Nullable IOException failure) {
      Completion waiting;
      synchronized (WatchedDevice.this) {
        outstanding.remove(this);
        hung &= !outstanding.isEmpty();
        waiting = done;
      }
      ended(waiting == null, failure == null);
      if (waiting != null) {
        waiting.complete(failure);
      }
    }
  }

  private final class Read extends Request {
    final MemorySegment target;
    final MemorySegment buffer;
    final boolean impatient;

    Read(MemorySegment target, boolean impatient, Completion done) {
      super(done);
      this.target = target;
      this.buffer = buffers.take(Math.toIntExact(Math.ceilDiv(target.byteSize(), Page.BYTES)));
      this.impatient = impatient;
    }

    @Override
    boolean isImpatient() {
      return impatient;
    }

    @Override
    void ended(boolean abandoned, boolean succeeded) {
      if (succeeded && !abandoned) {
        MemorySegment.copy(buffer, 0, target, 0, target.byteSize());
      }
      buffers.give(buffer);
    }
  }

  private final class Write extends Request {
    final MemorySegment source;

    Write(MemorySegment source, Completion done) {
      super(done);
      this.source = source;
    }

    @Override
    void abandoned() {
      buffers.withhold(source);
    }

    @Override
    void ended(boolean abandoned, boolean succeeded) {
      if (abandoned) {
        buffers.release(source);
      }
    }
  }

  /** Either enters the request, or fails it and returns false. */
  private boolean admit(Request request) {
    synchronized (this) {
      if (!hung) {
        outstanding.add(request);
        return true;
      }
    }
    request.complete(new IOException("the drive does not answer"));
    return false;
  }

  @Override
  public void read(long offsetBytes, MemorySegment target, Completion done) {
    read(offsetBytes, target, false, done);
  }

  /** An impatient read fails with {@link Late} when the member is to be read around. */
  public void read(long offsetBytes, MemorySegment target, boolean impatient, Completion done) {
    if (drive.readsInline()) {
      drive.read(offsetBytes, target, done);
      return;
    }
    Read request = new Read(target, impatient, done);
    if (admit(request)) {
      drive.read(offsetBytes, request.buffer.asSlice(0, target.byteSize()), request);
    }
  }

  @Override
  public void write(long offsetBytes, MemorySegment source, Completion done) {
    start(new Write(source, done), request -> drive.write(offsetBytes, source, request));
  }

  @Override
  public void flush(Completion done) {
    start(new Request(done), drive::flush);
  }

  @Override
  public void clearFlushFailure() {
    drive.clearFlushFailure();
  }

  @Override
  public void discard(long offsetBytes, long lengthBytes, Completion done) {
    start(new Request(done), request -> drive.discard(offsetBytes, lengthBytes, request));
  }

  @Override
  public void writeZeroes(long offsetBytes, long lengthBytes, boolean mayUnmap, Completion done) {
    start(
        new Request(done),
        request -> drive.writeZeroes(offsetBytes, lengthBytes, mayUnmap, request));
  }

  private void start(Request request, Consumer<Completion> call) {
    if (admit(request)) {
      call.accept(request);
    }
  }

  /** How long the oldest request has been with the drive; 0 if there is none. */
  synchronized long longestWaitNanos(long nowNanos) {
    return outstanding.isEmpty() ? 0 : nowNanos - outstanding.getFirst().startNanos;
  }

  public synchronized boolean isIdle() {
    return outstanding.isEmpty();
  }

  /** Whether the drive still has a request that was abandoned, and may yet carry it out. */
  public synchronized boolean isHung() {
    return hung;
  }

  /** Under the loop's lock: fails the impatient reads. */
  synchronized void cutShort(Loop loop) {
    giveUp(Request::isImpatient, Late::new, loop);
  }

  /** Under the loop's lock: fails all requests, and new ones too until the drive has answered. */
  public synchronized void abandon(Loop loop) {
    hung = !outstanding.isEmpty();
    giveUp(_ -> true, () -> new IOException("the drive does not answer"), loop);
  }

  private void giveUp(Predicate<Request> which, Supplier<IOException> failure, Loop loop) {
    for (Request request : outstanding) {
      Completion waiting = request.done;
      if (waiting != null && which.test(request)) {
        request.done = null;
        request.abandoned();
        loop.defer(() -> waiting.complete(failure.get()));
      }
    }
  }

  @Override
  public long sizeBytes() {
    return drive.sizeBytes();
  }

  @Override
  public int alignmentBytes() {
    return drive.alignmentBytes();
  }

  @Override
  public boolean isReadOnly() {
    return drive.isReadOnly();
  }

  @Override
  public boolean readsInline() {
    return drive.readsInline();
  }

  @Override
  public void close() throws IOException {
    drive.close();
  }
}
