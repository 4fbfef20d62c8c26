package org.wearaid.array.map;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.wearaid.array.format.Page;

/** The pages off the heap that leaves and the journal share. Owned by the loop's lock. */
final class Frames {
  private static final int MOST_SLAB_PAGES = 256;

  private final Deque<MemorySegment> idle = new ArrayDeque<>();

  /** The size of each slab in pages, by its address. */
  private final NavigableMap<Long, Integer> slabs = new TreeMap<>();

  private long madeCount;

  /** A page with any content. */
  MemorySegment take() {
    if (idle.isEmpty()) {
      int pageCount = Math.clamp(madeCount, 2, MOST_SLAB_PAGES);
      MemorySegment slab = Arena.ofAuto().allocate((long) pageCount * Page.BYTES, Long.BYTES);
      for (int index = 0; index < pageCount; index++) {
        idle.add(Page.at(slab, index));
      }
      slabs.put(slab.address(), pageCount);
      madeCount += pageCount;
    }
    return idle.pop();
  }

  void give(MemorySegment frame) {
    idle.push(frame);
  }

  /** Leaves the slabs that are wholly idle to the garbage collector, and returns their bytes. */
  long dropIdleSlabs() {
    Map<Long, Integer> idleCounts = new HashMap<>();
    idle.forEach(frame -> idleCounts.merge(slabs.floorKey(frame.address()), 1, Integer::sum));
    idleCounts.entrySet().removeIf(slab -> !slab.getValue().equals(slabs.get(slab.getKey())));
    int before = idle.size();
    idle.removeIf(frame -> idleCounts.containsKey(slabs.floorKey(frame.address())));
    slabs.keySet().removeAll(idleCounts.keySet());
    madeCount -= before - idle.size();
    return (long) (before - idle.size()) * Page.BYTES;
  }
}
