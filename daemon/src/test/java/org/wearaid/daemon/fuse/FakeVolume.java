package org.wearaid.daemon.fuse;

import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import org.wearaid.block.BlockDevice;
import org.wearaid.block.Completion;

/** A device in memory that notes its flushes and zeroings, and has one troublesome byte. */
final class FakeVolume implements BlockDevice {
  static final int SIZE = 1 << 20;
  static final int BAD_OFFSET = 200 << 10;

  final byte[] bytes = new byte[SIZE];
  final List<String> calls = new CopyOnWriteArrayList<>();
  volatile boolean isReadOnly;

  /** Ends each request that covers the bad offset. */
  volatile Consumer<Completion> trouble = done -> done.complete(null);

  volatile IOException flushFailure;

  @Override
  public long sizeBytes() {
    return SIZE;
  }

  @Override
  public int alignmentBytes() {
    return 1;
  }

  @Override
  public boolean isReadOnly() {
    return isReadOnly;
  }

  @Override
  public void read(long offset, MemorySegment target, Completion done) {
    target.copyFrom(range(offset, target.byteSize()));
    end(offset, target.byteSize(), done);
  }

  @Override
  public void write(long offset, MemorySegment source, Completion done) {
    range(offset, source.byteSize()).copyFrom(source);
    end(offset, source.byteSize(), done);
  }

  @Override
  public void flush(Completion done) {
    calls.add("flush");
    done.complete(flushFailure);
  }

  @Override
  public void discard(long offset, long length, Completion done) {
    done.complete(new IOException("a discard promises no zeroes"));
  }

  @Override
  public void writeZeroes(long offset, long length, boolean mayUnmap, Completion done) {
    calls.add((mayUnmap ? "unmap " : "zero ") + offset + " " + length);
    range(offset, length).fill((byte) 0);
    end(offset, length, done);
  }

  private MemorySegment range(long offset, long length) {
    return MemorySegment.ofArray(bytes).asSlice(offset, length);
  }

  private void end(long offset, long length, Completion done) {
    if (offset <= BAD_OFFSET && BAD_OFFSET < offset + length) {
      trouble.accept(done);
    } else {
      done.complete(null);
    }
  }

  @Override
  public void close() {
    calls.add("close");
  }
}
