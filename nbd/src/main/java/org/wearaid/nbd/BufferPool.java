package org.wearaid.nbd;

import java.lang.foreign.MemorySegment;
import java.util.ArrayDeque;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Lends buffers whose capacities are powers of two, and keeps a bounded amount for reuse. The last
 * one returned is the first lent, as it is the likeliest to be in cache. Guarded by its monitor.
 */
final class BufferPool {
  private static final int MIN_CAPACITY_BYTES = 4096;
  private static final long MAX_IDLE_BYTES = 96 << 20;

  private final List<Shelf> shelves =
      Stream.generate(Shelf::new).limit(shelfIndex(Limits.MAX_PAYLOAD_BYTES) + 1).toList();
  private long lentBytes;
  private long idleBytes;
  private long returnCount;
  private boolean closed;

  /** The idle buffers of one capacity. */
  private static final class Shelf {
    final ArrayDeque<Buffer> idle = new ArrayDeque<>();
    long lastReturn;
  }

  /** The capacity of the buffer that is lent for this much data. */
  static int capacityFor(int dataBytes) {
    return Integer.highestOneBit(Math.max(dataBytes, MIN_CAPACITY_BYTES) - 1) << 1;
  }

  /** Lends a buffer, or returns null if more than {@code maxLentBytes} would then be out. */
  synchronized @Nullable Buffer lend(int capacityBytes, long maxLentBytes) {
    if (lentBytes + capacityBytes > maxLentBytes) {
      return null;
    }
    Buffer buffer = shelves.get(shelfIndex(capacityBytes)).idle.pollLast();
    if (buffer == null) {
      MemorySegment memory = Libc.map(Buffer.DATA_OFFSET + (long) capacityBytes);
      if (memory == null) {
        throw new OutOfMemoryError("cannot map an NBD buffer of " + capacityBytes + " bytes");
      }
      buffer = new Buffer(memory);
    } else {
      idleBytes -= buffer.memory().byteSize();
    }
    lentBytes += capacityBytes;
    return buffer;
  }

  synchronized void giveBack(Buffer buffer) {
    lentBytes -= buffer.capacityBytes();
    idleBytes += buffer.memory().byteSize();
    Shelf shelf = shelves.get(shelfIndex(buffer.capacityBytes()));
    shelf.idle.addLast(buffer);
    shelf.lastReturn = ++returnCount;
    shrinkTo(closed ? 0 : MAX_IDLE_BYTES);
  }

  synchronized long lentBytes() {
    return lentBytes;
  }

  synchronized long idleBytes() {
    return idleBytes;
  }

  /** Frees the idle buffers. One that is out stays valid, since a device may yet write to it. */
  synchronized void close() {
    closed = true;
    shrinkTo(0);
  }

  /** Frees the sizes longest out of use first, so that the pool follows the workload. */
  private void shrinkTo(long maxIdleBytes) {
    while (idleBytes > maxIdleBytes) {
      Shelf stalest = shelves.getFirst();
      for (Shelf shelf : shelves) {
        if (stalest.idle.isEmpty()
            || (!shelf.idle.isEmpty() && shelf.lastReturn < stalest.lastReturn)) {
          stalest = shelf;
        }
      }
      MemorySegment memory = stalest.idle.removeFirst().memory();
      idleBytes -= memory.byteSize();
      Libc.unmap(memory);
    }
  }

  private static int shelfIndex(int capacityBytes) {
    return Integer.numberOfTrailingZeros(capacityBytes / MIN_CAPACITY_BYTES);
  }
}
