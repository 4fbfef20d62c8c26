package org.wearaid.array.tier;

import org.wearaid.array.request.ExtentLister;
import org.wearaid.block.Allocation;
import org.wearaid.block.ExtentSink;

/** Lists the main tier's extents, with data wherever the cache has a dirty page. */
final class TierExtents {
  /** Bounds the work of one request, which may stop early. */
  private static final int MOST_LOOKUPS = 1 << 18;

  private final Slots slots;
  private final ExtentSink sink;
  private long reachedBytes;
  private long pendingBytes;
  private Allocation pending = Allocation.DATA;
  private int lookups;
  private boolean isRefused;

  private TierExtents(Slots slots, long offsetBytes, ExtentSink sink) {
    this.slots = slots;
    this.sink = sink;
    this.reachedBytes = offsetBytes;
  }

  /** In the serial, so that no page leaves the cache between the two looks. */
  static void list(Layer main, Slots slots, Span span, ExtentSink sink) {
    TierExtents merged = new TierExtents(slots, span.offsetBytes(), sink);
    new ExtentLister(main.log()).list(span.offsetBytes(), span.lengthBytes(), merged::take);
    var _ = merged.report();
  }

  private boolean take(long lengthBytes, Allocation allocation) {
    if (allocation == Allocation.DATA || slots.dirtyCount() == 0) {
      return add(lengthBytes, allocation);
    }
    Span hole = new Span(reachedBytes, lengthBytes);
    for (long address = hole.first(); address <= hole.last(); address++) {
      boolean isDirty = slots.isDirty(slots.find(address));
      if (!add(hole.within(address, 1).lengthBytes(), isDirty ? Allocation.DATA : allocation)
          || ++lookups == MOST_LOOKUPS) {
        return false;
      }
    }
    return true;
  }

  private boolean add(long lengthBytes, Allocation allocation) {
    if (allocation != pending && !report()) {
      return false;
    }
    pending = allocation;
    pendingBytes += lengthBytes;
    reachedBytes += lengthBytes;
    return true;
  }

  private boolean report() {
    isRefused = isRefused || (pendingBytes > 0 && !sink.accept(pendingBytes, pending));
    pendingBytes = 0;
    return !isRefused;
  }
}
