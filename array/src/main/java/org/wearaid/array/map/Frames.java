package org.wearaid.array.map;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.ArrayDeque;
import java.util.Deque;
import org.wearaid.array.format.Page;

/** The pages off the heap that leaves and the journal share. Owned by the loop's lock. */
final class Frames {
  private static final int MOST_SLAB_PAGES = 256;

  private final Deque<MemorySegment> idle = new ArrayDeque<>();
  private long madeCount;

  /** A page with any content. */
  MemorySegment take() {
    if (idle.isEmpty()) {
      int pageCount = Math.clamp(madeCount, 2, MOST_SLAB_PAGES);
      MemorySegment slab = Arena.ofAuto().allocate((long) pageCount * Page.BYTES, Long.BYTES);
      for (int index = 0; index < pageCount; index++) {
        idle.add(Page.at(slab, index));
      }
      madeCount += pageCount;
    }
    return idle.pop();
  }

  void give(MemorySegment frame) {
    idle.push(frame);
  }
}
