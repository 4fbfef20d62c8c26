package org.wearaid.array.agent;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * A pool of native buffers aligned for direct I/O, safe for all threads. One that is never given
 * back is freed by the garbage collector, so a device that still holds it can do no harm.
 */
public final class Buffers {
  private static final int PAGE_BYTES = 4096;
  private static final long MOST_IDLE_BYTES = 192L << 20;

  private final Map<Long, ArrayDeque<MemorySegment>> idleBySize = new HashMap<>();
  private final List<MemorySegment> withheld = new ArrayList<>();
  private long idleBytes;

  /** A buffer of at least so many pages, with any content. */
  public MemorySegment take(int pageCount) {
    int step = Math.max(1, Integer.highestOneBit(pageCount) / 4);
    long sizeBytes = (long) Math.ceilDiv(pageCount, step) * step * PAGE_BYTES;
    synchronized (this) {
      ArrayDeque<MemorySegment> idle = idleBySize.get(sizeBytes);
      if (idle != null && !idle.isEmpty()) {
        idleBytes -= sizeBytes;
        return idle.pop();
      }
    }
    return Arena.ofAuto().allocate(sizeBytes, PAGE_BYTES);
  }

  /** Takes back what {@link #take} returned, once nothing uses it. */
  public synchronized void give(MemorySegment buffer) {
    for (int i = 0; i < withheld.size(); i++) {
      if (buffer.asOverlappingSlice(withheld.get(i)).isPresent()) {
        return;
      }
    }
    if (idleBytes + buffer.byteSize() > MOST_IDLE_BYTES) {
      // Sizes that are no longer asked for must not crowd out those that are.
      idleBySize.clear();
      idleBytes = 0;
    }
    idleBytes += buffer.byteSize();
    idleBySize.computeIfAbsent(buffer.byteSize(), _ -> new ArrayDeque<>()).push(buffer);
  }

  /** Keeps the buffer around these bytes out of the pool, since a hung drive still has them. */
  public synchronized void withhold(MemorySegment bytes) {
    withheld.add(bytes);
  }

  /** Ends what {@link #withhold} began. */
  public synchronized void release(MemorySegment bytes) {
    withheld.remove(bytes);
  }
}
