package org.wearaid.array.format;

import java.nio.ByteBuffer;
import java.util.List;

/** The stored settings of repairs. */
public record Tuning(long scrubIntervalMillis, long memberTimeoutMillis, int repairMillionths) {
  /** The duration of a setting that is off. */
  public static final long OFF = 0;

  public static final Tuning DEFAULT = new Tuning(30L * 24 * 3600 * 1000, 30_000, 250_000);

  static final int BYTES = 20;

  private static final long LONGEST_MILLIS = 36_500L * 24 * 3600 * 1000;

  public Tuning {
    require(
        isDuration(scrubIntervalMillis)
            && isDuration(memberTimeoutMillis)
            && repairMillionths > 0
            && repairMillionths <= 1_000_000);
  }

  static boolean isDuration(long millis) {
    return millis >= 0 && millis <= LONGEST_MILLIS;
  }

  static void require(boolean inRange) {
    if (!inRange) {
      throw new IllegalArgumentException("a setting is out of range");
    }
  }

  /** The value that is stored as its place in a list. */
  static <T> T choice(List<T> values, int stored) {
    require(stored >= 0 && stored < values.size());
    return values.get(stored);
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
