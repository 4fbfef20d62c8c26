package org.wearaid.array.tier;

import java.lang.foreign.MemorySegment;
import org.wearaid.array.format.Page;

/** The bytes of a request, which are not none, seen as pages. */
record Span(long offsetBytes, long lengthBytes) {
  long first() {
    return offsetBytes / Page.BYTES;
  }

  long last() {
    return (offsetBytes + lengthBytes - 1) / Page.BYTES;
  }

  boolean coversAllOf(long address) {
    return within(address, 1).lengthBytes == Page.BYTES;
  }

  /** The part that lies in these pages. */
  Span within(long address, int pageCount) {
    long start = Math.max(offsetBytes, address * Page.BYTES);
    long end = Math.min(offsetBytes + lengthBytes, (address + pageCount) * Page.BYTES);
    return new Span(start, end - start);
  }

  /** A part's share of the buffer that belongs to the whole. */
  MemorySegment slice(MemorySegment buffer, Span part) {
    return buffer.asSlice(part.offsetBytes - offsetBytes, part.lengthBytes);
  }

  int skipBytes() {
    return (int) (offsetBytes % Page.BYTES);
  }
}
