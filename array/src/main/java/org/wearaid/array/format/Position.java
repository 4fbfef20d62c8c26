package org.wearaid.array.format;

import java.nio.ByteBuffer;

/**
 * A row in one life of a segment.
 *
 * @param life drawn at random each time the segment is taken for data; 0 for metadata
 */
public record Position(int segment, int row, long life, Layout layout) {
  static final int BYTES = 24;

  static Position get(ByteBuffer in) {
    return new Position(in.getInt(), in.getInt(), in.getLong(), Layout.get(in));
  }

  void put(ByteBuffer out) {
    out.putInt(segment).putInt(row).putLong(life).putLong(layout.word());
  }
}
