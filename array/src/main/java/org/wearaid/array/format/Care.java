package org.wearaid.array.format;

import java.nio.ByteBuffer;
import java.util.List;
import org.wearaid.model.wear.RetentionPolicy;

/**
 * The stored settings that keep resting data readable.
 *
 * @param parities vertical parities in each stripe: 1 or 2
 * @param rewritePages a segment is rewritten after so many unreadable pages; 0 for never
 * @param teccMillionths the emulated members' TECC threshold, or {@link #THEIR_OWN}
 */
public record Care(RetentionPolicy retention, int parities, int rewritePages, int teccMillionths) {
  public static final int THEIR_OWN = -1;
  public static final int MOST_REWRITE_PAGES = 0xffff;

  public static final Care DEFAULT = new Care(RetentionPolicy.INCREMENTAL, 2, 8, THEIR_OWN);

  static final int BYTES = 8;

  private static final List<RetentionPolicy> STORED_POLICIES =
      List.of(
          RetentionPolicy.NONE,
          RetentionPolicy.SCRUB,
          RetentionPolicy.INCREMENTAL,
          RetentionPolicy.IMMEDIATE);

  public Care {
    Tuning.require(
        (parities == 1 || parities == 2)
            && rewritePages >= 0
            && rewritePages <= MOST_REWRITE_PAGES
            && teccMillionths >= THEIR_OWN
            && teccMillionths <= 1_000_000);
  }

  public Care with(RetentionPolicy other) {
    return new Care(other, parities, rewritePages, teccMillionths);
  }

  public Care withParities(int count) {
    return new Care(retention, count, rewritePages, teccMillionths);
  }

  public Care withRewritePages(int count) {
    return new Care(retention, parities, count, teccMillionths);
  }

  public Care withTecc(int millionths) {
    return new Care(retention, parities, rewritePages, millionths);
  }

  static Care get(ByteBuffer in) {
    return new Care(
        Tuning.choice(STORED_POLICIES, in.get()),
        in.get(),
        Short.toUnsignedInt(in.getShort()),
        in.getInt());
  }

  void put(ByteBuffer out) {
    out.put((byte) STORED_POLICIES.indexOf(retention)).put((byte) parities);
    out.putShort((short) rewritePages).putInt(teccMillionths);
  }
}
