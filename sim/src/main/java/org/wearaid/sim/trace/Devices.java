package org.wearaid.sim.trace;

import com.carrotsearch.hppc.LongIntHashMap;
import java.util.HashMap;
import java.util.Map;

/** Numbers a trace's devices as they appear. A name is only ever compared. For one thread. */
final class Devices {
  private final Map<String, LongIntHashMap> byName = new HashMap<>();
  private int count;

  int indexOf(String name, long number) {
    LongIntHashMap byNumber = byName.computeIfAbsent(name, _ -> new LongIntHashMap());
    int index = byNumber.getOrDefault(number, count);
    if (index == count) {
      byNumber.put(number, count++);
    }
    return index;
  }

  int count() {
    return count;
  }
}
