package org.wearaid.array.request;

import java.util.ArrayList;
import java.util.List;
import org.wearaid.array.format.MapEntry;
import org.wearaid.array.format.Page;
import org.wearaid.array.map.PageMap;
import org.wearaid.block.Allocation;
import org.wearaid.block.ExtentSink;

/** Tells data from holes by the map alone, on the caller's thread. A lost page counts as data. */
public final class ExtentLister {
  private static final int LOOKUPS_PER_LOCK = 1 << 12;
  private static final int MOST_LOCKS = 1 << 8;

  private record Extent(long endBytes, Allocation allocation) {}

  private final PageMap map;
  private final Object lock;

  public ExtentLister(PageMap map, Object lock) {
    this.map = map;
    this.lock = lock;
  }

  /** Describes a range that is not empty, or as much of it as a bounded effort covers. */
  public void list(long offsetBytes, long lengthBytes, ExtentSink sink) {
    long endBytes = offsetBytes + lengthBytes;
    List<Extent> extents = new ArrayList<>();
    long reachedBytes = offsetBytes;
    long reportedBytes = offsetBytes;
    for (int round = 1; reachedBytes < endBytes && round <= MOST_LOCKS; round++) {
      reachedBytes = lookUp(reachedBytes, endBytes, extents);
      // The last extent may yet grow.
      int kept = reachedBytes < endBytes && round < MOST_LOCKS ? 1 : 0;
      List<Extent> complete = extents.subList(0, extents.size() - kept);
      for (Extent extent : complete) {
        if (!sink.accept(extent.endBytes() - reportedBytes, extent.allocation())) {
          return;
        }
        reportedBytes = extent.endBytes();
      }
      complete.clear();
    }
  }

  private long lookUp(long fromBytes, long endBytes, List<Extent> extents) {
    long address = fromBytes / Page.BYTES;
    synchronized (lock) {
      for (int i = 0; i < LOOKUPS_PER_LOCK && address * Page.BYTES < endBytes; i++) {
        Allocation allocation = allocation(map.entry(address));
        address = Math.max(address + 1, map.skipUnmapped(address));
        if (!extents.isEmpty() && extents.getLast().allocation() == allocation) {
          extents.removeLast();
        }
        extents.add(new Extent(Math.min(address * Page.BYTES, endBytes), allocation));
      }
    }
    return extents.getLast().endBytes();
  }

  private static Allocation allocation(long entry) {
    if (entry == MapEntry.UNMAPPED) {
      return Allocation.HOLE;
    }
    return entry == MapEntry.ZERO ? Allocation.ZERO : Allocation.DATA;
  }
}
