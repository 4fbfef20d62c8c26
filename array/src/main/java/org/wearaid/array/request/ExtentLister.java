package org.wearaid.array.request;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.wearaid.array.format.MapEntry;
import org.wearaid.array.format.Page;
import org.wearaid.array.log.Log;
import org.wearaid.array.map.PageMap;
import org.wearaid.array.paging.LeafHold;
import org.wearaid.array.stripe.Stripes;
import org.wearaid.block.Allocation;
import org.wearaid.block.Completion;
import org.wearaid.block.ExtentSink;

/** Tells data from holes by the map alone. A lost page counts as data, as does a lost leaf. */
public final class ExtentLister {
  private static final int LOOKUPS_PER_LOCK = 1 << 12;
  private static final int MOST_LOCKS = 1 << 8;
  private static final int LEAVES_READ_AHEAD = 64;

  private record Extent(long endBytes, Allocation allocation) {}

  private final Stripes stripes;
  private final PageMap map;
  private final Object lock;

  public ExtentLister(Log log) {
    this.stripes = log.stripes();
    this.map = log.map();
    this.lock = stripes.loop().lock();
  }

  /** Runs a request that will {@link #list} a range, with the leaves of its first part at hand. */
  public void prepare(
      long offsetBytes, long lengthBytes, Completion done, Consumer<Completion> request) {
    LeafHold hold = new LeafHold(stripes, map);
    boolean ready;
    synchronized (lock) {
      long end = Math.ceilDiv(offsetBytes + lengthBytes, Page.BYTES);
      map.usedLeaves(offsetBytes / Page.BYTES, end).limit(LEAVES_READ_AHEAD).forEach(hold::add);
      ready = hold.isReady();
    }
    Completion released =
        failure -> {
          synchronized (lock) {
            hold.release();
          }
          done.complete(failure);
        };
    if (ready) {
      request.accept(released);
    } else {
      hold.read(() -> request.accept(released));
    }
  }

  /** Completes {@code done} after a {@link #list}, also after one that throws. */
  public void list(long offsetBytes, long lengthBytes, ExtentSink sink, Completion done) {
    IOException failure = null;
    try {
      list(offsetBytes, lengthBytes, sink);
    } catch (RuntimeException e) {
      failure = new IOException("internal fault: " + e, e);
    }
    done.complete(failure);
  }

  /**
   * Describes a range that is not empty, or as much of it as a bounded effort and the leaves at
   * hand cover.
   */
  public void list(long offsetBytes, long lengthBytes, ExtentSink sink) {
    long endBytes = offsetBytes + lengthBytes;
    List<Extent> extents = new ArrayList<>();
    long reachedBytes = offsetBytes;
    long reportedBytes = offsetBytes;
    boolean goesOn = true;
    for (int round = 1; goesOn; round++) {
      boolean atHand = lookUp(reachedBytes, endBytes, extents);
      reachedBytes = extents.getLast().endBytes();
      goesOn = atHand && reachedBytes < endBytes && round < MOST_LOCKS;
      // The last extent may yet grow.
      List<Extent> complete = extents.subList(0, extents.size() - (goesOn ? 1 : 0));
      for (Extent extent : complete) {
        if (!sink.accept(extent.endBytes() - reportedBytes, extent.allocation())) {
          return;
        }
        reportedBytes = extent.endBytes();
      }
      complete.clear();
    }
  }

  /** Leaves at least one extent. Returns false if it came to a leaf that is not at hand. */
  private boolean lookUp(long fromBytes, long endBytes, List<Extent> extents) {
    long address = fromBytes / Page.BYTES;
    synchronized (lock) {
      for (int i = 0; i < LOOKUPS_PER_LOCK && address * Page.BYTES < endBytes; i++) {
        if (!map.isAtHand(address)) {
          if (extents.isEmpty()) {
            extents.add(
                new Extent(
                    Math.min(map.endOfLeaf(address) * Page.BYTES, endBytes), Allocation.DATA));
          }
          return false;
        }
        Allocation allocation = allocation(map.entry(address));
        address = Math.max(address + 1, map.skipUnmapped(address));
        if (!extents.isEmpty() && extents.getLast().allocation() == allocation) {
          extents.removeLast();
        }
        extents.add(new Extent(Math.min(address * Page.BYTES, endBytes), allocation));
      }
    }
    return true;
  }

  private static Allocation allocation(long entry) {
    if (entry == MapEntry.UNMAPPED) {
      return Allocation.HOLE;
    }
    return entry == MapEntry.ZERO ? Allocation.ZERO : Allocation.DATA;
  }
}
