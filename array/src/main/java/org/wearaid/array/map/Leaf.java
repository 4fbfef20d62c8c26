package org.wearaid.array.map;

import java.lang.foreign.MemorySegment;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.format.Page;

/** A page of the map that is in memory, and up to date. Owned by the loop's lock. */
public final class Leaf {
  /** The page, and the heap that keeps track of it. */
  static final int MEMORY_BYTES = Page.BYTES + 224;

  final long index;
  final MemorySegment page;

  /** The entries that neither its stored page nor the journal has; null if there are none. */
  @Nullable BitSet unsaved;

  /** How many live records the journal has for it. */
  int journalled;

  // Those of the LeafCache.
  @Nullable Leaf nextInBucket;
  int pins;
  boolean wasUsed;
  boolean isQueued;

  Leaf(long index, MemorySegment page) {
    this.index = index;
    this.page = page;
  }

  public long index() {
    return index;
  }

  public int unsavedCount() {
    return unsaved == null ? 0 : unsaved.cardinality();
  }

  public int journalledCount() {
    return journalled;
  }
}
