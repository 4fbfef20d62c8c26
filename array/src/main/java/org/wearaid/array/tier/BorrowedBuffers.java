package org.wearaid.array.tier;

import java.lang.foreign.MemorySegment;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.Set;
import org.wearaid.array.agent.Buffers;

/** What the tier has taken from the pool, so that a fault leaks none. Owned by the serial. */
final class BorrowedBuffers {
  private final Buffers pool;
  private final Set<MemorySegment> taken = Collections.newSetFromMap(new IdentityHashMap<>());

  BorrowedBuffers(Buffers pool) {
    this.pool = pool;
  }

  MemorySegment take(int pageCount) {
    MemorySegment buffer = pool.take(pageCount);
    taken.add(buffer);
    return buffer;
  }

  void give(MemorySegment buffer) {
    taken.remove(buffer);
    pool.give(buffer);
  }

  /** After the serial has halted, and the last transfer has ended. */
  void giveAll() {
    taken.forEach(pool::give);
    taken.clear();
  }
}
