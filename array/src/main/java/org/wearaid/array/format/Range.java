package org.wearaid.array.format;

import java.nio.ByteBuffer;

/**
 * Pages that a commit sets to a state without data.
 *
 * @param entry {@link MapEntry#UNMAPPED}, {@link MapEntry#ZERO} or {@link MapEntry#LOST}
 */
public record Range(long firstAddress, long pageCount, long entry) {
  public static final int BYTES = 13;

  private static final int STATE_SHIFT = Long.numberOfTrailingZeros(MapEntry.ZERO);

  static Range get(ByteBuffer in) {
    return new Range(Page.getAddress(in), Page.getAddress(in), (in.get() & 3L) << STATE_SHIFT);
  }

  void put(ByteBuffer out) {
    Page.putAddress(out, firstAddress);
    Page.putAddress(out, pageCount);
    out.put((byte) (entry >>> STATE_SHIFT));
  }
}
