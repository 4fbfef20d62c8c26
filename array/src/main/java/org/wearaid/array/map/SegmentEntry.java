package org.wearaid.array.map;

import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.format.Layout;
import org.wearaid.array.format.Page;
import org.wearaid.array.format.Position;
import org.wearaid.array.format.StreamKind;

/**
 * A data segment in a leaf of the segment table. A free or metadata segment is all zero.
 *
 * <pre>
 *  0 8  life
 *  8 8  layout
 * 16 8  last sequence
 * 24 8  time of sealing
 * 32 4  live pages
 * 36 1  stream
 * 38 2  unreadable pages
 * 40 8  birth
 * </pre>
 */
final class SegmentEntry {
  static final int BYTES = 48;
  static final int PER_PAGE = Page.BYTES / BYTES;

  private static final int LAYOUT = 8;
  private static final int LAST_SEQUENCE = 16;
  private static final int SEALED_MILLIS = 24;
  private static final int LIVE_PAGES = 32;
  private static final int STREAM = 36;
  private static final int UNREADABLE_PAGES = 38;
  private static final int BIRTH_MILLIS = 40;

  private SegmentEntry() {}

  private static MemorySegment in(MemorySegment leaf, int number) {
    return leaf.asSlice((long) (number % PER_PAGE) * BYTES, BYTES);
  }

  /** Into a leaf of zeroes. */
  static void put(MemorySegment leaf, Segment segment) {
    MemorySegment entry = in(leaf, segment.number());
    if (!segment.isMetadata()) {
      entry.set(Page.LONG, 0, segment.life());
      entry.set(Page.LONG, LAYOUT, segment.layout().word());
      entry.set(Page.LONG, LAST_SEQUENCE, segment.lastSequence);
      entry.set(Page.LONG, SEALED_MILLIS, segment.sealedMillis);
      entry.set(Page.INT, LIVE_PAGES, segment.livePages);
      entry.set(ValueLayout.JAVA_BYTE, STREAM, segment.stream().stored());
      entry.set(Page.CHAR, UNREADABLE_PAGES, (char) segment.unreadablePages);
      entry.set(Page.LONG, BIRTH_MILLIS, segment.birthMillis);
    }
  }

  static @Nullable Segment get(MemorySegment leaf, int number) {
    MemorySegment entry = in(leaf, number);
    byte stream = entry.get(ValueLayout.JAVA_BYTE, STREAM);
    if (stream == 0) {
      return null;
    }
    Layout layout = Layout.fromWord(entry.get(Page.LONG, LAYOUT));
    Position start = new Position(number, 0, entry.get(Page.LONG, 0), layout);
    Segment segment = new Segment(start, StreamKind.fromStored(stream));
    segment.lastSequence = entry.get(Page.LONG, LAST_SEQUENCE);
    segment.sealedMillis = entry.get(Page.LONG, SEALED_MILLIS);
    segment.livePages = entry.get(Page.INT, LIVE_PAGES);
    segment.unreadablePages = entry.get(Page.CHAR, UNREADABLE_PAGES);
    segment.birthMillis = entry.get(Page.LONG, BIRTH_MILLIS);
    return segment;
  }
}
