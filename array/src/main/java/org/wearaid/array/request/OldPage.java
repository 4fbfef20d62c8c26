package org.wearaid.array.request;

import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.log.Log;
import org.wearaid.array.map.Segment;
import org.wearaid.array.stripe.PageFetch;
import org.wearaid.array.stripe.ReadVerdict;
import org.wearaid.array.stripe.Stripes;

/**
 * The stored content of a page that a change covers only in part. It is read ahead of the change's
 * turn, so it counts only while the map still points to the same cell. Owned by the loop's lock.
 */
final class OldPage {
  private final long entry;
  private final Segment segment;
  private @Nullable ReadVerdict verdict;
  private @Nullable MemorySegment content;

  /** Starts to read a page that is mapped and written. */
  OldPage(Log log, long address) {
    this.entry = log.map().entry(address);
    this.segment = log.table().of(entry);
    Stripes stripes = log.stripes();
    MemorySegment buffer = stripes.buffers().take(1);
    PageFetch fetch = new PageFetch(stripes, buffer, 1);
    fetch.add(0, segment, entry, log.map().checksum(address));
    Runnable keep =
        () -> {
          verdict = fetch.verdict(0);
          if (!fetch.failed(0)) {
            content = MemorySegment.ofArray(buffer.toArray(ValueLayout.JAVA_BYTE));
          }
          stripes.buffers().give(buffer);
        };
    stripes.loop().defer(() -> fetch.start(() -> stripes.loop().post(keep)));
  }

  boolean isAt(long currentEntry, Log log) {
    return currentEntry == entry && log.table().of(entry) == segment;
  }

  /** Null until the reading has ended. */
  @Nullable ReadVerdict verdict() {
    return verdict;
  }

  /** Null if it could not be read. */
  @Nullable MemorySegment content() {
    return content;
  }
}
