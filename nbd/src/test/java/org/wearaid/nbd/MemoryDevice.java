package org.wearaid.nbd;

import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.util.List;
import java.util.TreeMap;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import org.wearaid.block.Allocation;
import org.wearaid.block.BlockDevice;
import org.wearaid.block.Completion;
import org.wearaid.block.ExtentSink;

/**
 * A sparse device that records its calls. A test can hold requests back and finish them from its
 * own thread. Pages are guarded by its monitor.
 */
class MemoryDevice implements BlockDevice {
  private static final int PAGE_BYTES = 4096;

  final List<String> calls = new CopyOnWriteArrayList<>();
  final BlockingQueue<Held> held = new LinkedBlockingQueue<>();
  volatile boolean holding;
  volatile boolean readOnly;
  volatile int alignmentBytes = 1;
  volatile IOException failure;

  private final long sizeBytes;
  private final TreeMap<Long, byte[]> pages = new TreeMap<>();

  /** A request that takes effect only when it is finished. */
  record Held(String call, Runnable effect, Completion done) {
    void finish() {
      effect.run();
      done.complete(null);
    }
  }

  MemoryDevice(long sizeBytes) {
    this.sizeBytes = sizeBytes;
  }

  Held nextHeld() throws InterruptedException {
    Held next = held.poll(Await.SECONDS, TimeUnit.SECONDS);
    if (next == null) {
      throw new AssertionError("no request reached the device");
    }
    return next;
  }

  /** Stops holding requests, and finishes those that are held. */
  void letGo() {
    synchronized (held) {
      holding = false;
    }
    for (Held next = held.poll(); next != null; next = held.poll()) {
      next.finish();
    }
  }

  byte[] content(long offsetBytes, int lengthBytes) {
    byte[] content = new byte[lengthBytes];
    transfer(offsetBytes, MemorySegment.ofArray(content), false);
    return content;
  }

  @Override
  public long sizeBytes() {
    return sizeBytes;
  }

  @Override
  public int alignmentBytes() {
    return alignmentBytes;
  }

  @Override
  public boolean isReadOnly() {
    return readOnly;
  }

  @Override
  public void read(long offsetBytes, MemorySegment target, Completion done) {
    String call = "read " + offsetBytes + "+" + target.byteSize();
    start(call, () -> transfer(offsetBytes, target, false), done);
  }

  @Override
  public void write(long offsetBytes, MemorySegment source, Completion done) {
    String call = "write " + offsetBytes + "+" + source.byteSize();
    start(call, () -> transfer(offsetBytes, source, true), done);
  }

  @Override
  public void flush(Completion done) {
    start("flush", () -> {}, done);
  }

  @Override
  public void discard(long offsetBytes, long lengthBytes, Completion done) {
    start("discard " + offsetBytes + "+" + lengthBytes, () -> zero(offsetBytes, lengthBytes), done);
  }

  @Override
  public void writeZeroes(long offsetBytes, long lengthBytes, boolean mayUnmap, Completion done) {
    String call = (mayUnmap ? "unmap " : "zero ") + offsetBytes + "+" + lengthBytes;
    start(call, () -> zero(offsetBytes, lengthBytes), done);
  }

  @Override
  public void extents(long offsetBytes, long lengthBytes, ExtentSink sink, Completion done) {
    String call = "extents " + offsetBytes + "+" + lengthBytes;
    start(call, () -> describe(offsetBytes, offsetBytes + lengthBytes, sink), done);
  }

  @Override
  public void close() {
    calls.add("close");
  }

  private void start(String call, Runnable effect, Completion done) {
    Held request = new Held(call, effect, done);
    synchronized (held) {
      calls.add(call);
      if (holding) {
        held.add(request);
        return;
      }
    }
    if (failure != null) {
      done.complete(failure);
    } else {
      request.finish();
    }
  }

  private synchronized void transfer(long offsetBytes, MemorySegment data, boolean writing) {
    for (long done = 0; done < data.byteSize(); ) {
      long index = (offsetBytes + done) / PAGE_BYTES;
      long within = (offsetBytes + done) % PAGE_BYTES;
      MemorySegment part =
          data.asSlice(done, Math.min(PAGE_BYTES - within, data.byteSize() - done));
      if (writing) {
        byte[] page = pages.computeIfAbsent(index, _ -> new byte[PAGE_BYTES]);
        MemorySegment.ofArray(page).asSlice(within).copyFrom(part);
      } else if (pages.containsKey(index)) {
        part.copyFrom(MemorySegment.ofArray(pages.get(index)).asSlice(within, part.byteSize()));
      } else {
        part.fill((byte) 0);
      }
      done += part.byteSize();
    }
  }

  private synchronized void zero(long offsetBytes, long lengthBytes) {
    long endBytes = offsetBytes + lengthBytes;
    for (long index :
        List.copyOf(
            pages.subMap(offsetBytes / PAGE_BYTES, Math.ceilDiv(endBytes, PAGE_BYTES)).keySet())) {
      long from = Math.max(offsetBytes - index * PAGE_BYTES, 0);
      long to = Math.min(endBytes - index * PAGE_BYTES, PAGE_BYTES);
      MemorySegment.ofArray(pages.get(index)).asSlice(from, to - from).fill((byte) 0);
      if (to - from == PAGE_BYTES) {
        pages.remove(index);
      }
    }
  }

  /** Gives data one page at a time, which leaves the joining to the server. */
  private synchronized void describe(long startBytes, long endBytes, ExtentSink sink) {
    for (long at = startBytes; at < endBytes; ) {
      Long next = pages.ceilingKey(at / PAGE_BYTES);
      boolean data = next != null && next == at / PAGE_BYTES;
      long until =
          next == null ? endBytes : Math.min((next + (data ? 1 : 0)) * PAGE_BYTES, endBytes);
      if (!sink.accept(until - at, data ? Allocation.DATA : Allocation.HOLE)) {
        return;
      }
      at = until;
    }
  }
}
