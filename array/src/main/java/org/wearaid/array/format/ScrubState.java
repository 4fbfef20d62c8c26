package org.wearaid.array.format;

import java.nio.ByteBuffer;

/**
 * What a label says of scrubbing.
 *
 * @param restedMillis when the last scrub ended or was cancelled; 0 if none has
 * @param last the last that ran to its end
 */
public record ScrubState(long restedMillis, Result last, Cursor cursor) {
  public static final ScrubState NEVER = new ScrubState(0, new Result(0, 0, 0, 0), Cursor.IDLE);

  static final int BYTES = 64;

  /** What a scrub found; {@code endedMillis} is 0 if there was none. */
  public record Result(
      long endedMillis, long repairedPages, long unrepairedPages, long lostPages) {}

  /** A scrub under way has so many segment numbers left, going round from the next. */
  public record Cursor(
      int nextSegment, int segmentsLeft, long repairedPages, long unrepairedPages) {
    public static final Cursor IDLE = new Cursor(0, 0, 0, 0);

    boolean isWithin(Geometry geometry) {
      return Math.min(nextSegment, segmentsLeft) >= 0
          && Math.max(nextSegment + 1L, segmentsLeft) <= geometry.segmentCount();
    }
  }

  static ScrubState get(ByteBuffer in) {
    return new ScrubState(
        in.getLong(),
        new Result(in.getLong(), in.getLong(), in.getLong(), in.getLong()),
        new Cursor(in.getInt(), in.getInt(), in.getLong(), in.getLong()));
  }

  void put(ByteBuffer out) {
    out.putLong(restedMillis).putLong(last.endedMillis());
    out.putLong(last.repairedPages()).putLong(last.unrepairedPages()).putLong(last.lostPages());
    out.putInt(cursor.nextSegment()).putInt(cursor.segmentsLeft());
    out.putLong(cursor.repairedPages()).putLong(cursor.unrepairedPages());
  }
}
