package org.wearaid.array.map;

import java.util.ArrayList;
import java.util.List;

/** Keeps leaves of the map in memory until they are released. Owned by the loop's lock. */
public final class Pins {
  private final Leaves leaves;
  private final List<Leaf> pinned = new ArrayList<>();

  public Pins(PageMap map) {
    this.leaves = map.leaves();
  }

  /** Pins the leaf of an address that is at hand. */
  public void add(long address) {
    Leaf leaf = leaves.require(PageMap.leafOf(address));
    if (pinned.isEmpty() || pinned.getLast() != leaf) {
      leaves.cache().pin(leaf);
      pinned.add(leaf);
    }
  }

  public void release() {
    pinned.forEach(leaves.cache()::unpin);
    pinned.clear();
  }
}
