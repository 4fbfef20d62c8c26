package org.wearaid.array.format;

import java.nio.ByteBuffer;

/** The stored form of an array's settings. */
public record Tuning(long scrubIntervalMillis, long memberTimeoutMillis, int repairMillionths) {
  /** The duration of a setting that is off. */
  public static final long OFF = 0;

  public static final Tuning DEFAULT = new Tuning(30L * 24 * 3600 * 1000, 30_000, 250_000);

  static final int BYTES = 20;

  private static final long LONGEST_MILLIS = 36_500L * 24 * 3600 * 1000;

  public Tuning {
    if (Math.min(scrubIntervalMillis, memberTimeoutMillis) < 0
        || Math.max(scrubIntervalMillis, memberTimeoutMillis) > LONGEST_MILLIS
        || repairMillionths <= 0
        || repairMillionths > 1_000_000) {
      throw new IllegalArgumentException("a setting is out of range");
    }
  }

  public double repairShare() {
    return repairMillionths / 1e6;
  }

  static Tuning get(ByteBuffer in) {
    return new Tuning(in.getLong(), in.getLong(), in.getInt());
  }

  void put(ByteBuffer out) {
    out.putLong(scrubIntervalMillis).putLong(memberTimeoutMillis).putInt(repairMillionths);
  }
}
