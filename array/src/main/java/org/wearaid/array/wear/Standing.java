package org.wearaid.array.wear;

import org.jspecify.annotations.Nullable;
import org.wearaid.model.wear.WearSource;

/**
 * One drive at one moment.
 *
 * @param wear null if it is not known
 * @param ratedBytes what it is rated to take; 0 if that is not known
 * @param bytes all that the array has written to it
 * @param lostMillis the date at which it left service; 0 if it has not
 * @param barred whether that was by order
 */
public record Standing(
    int slot,
    @Nullable Wear wear,
    double ratedBytes,
    long bytes,
    long dummyBytes,
    long lostMillis,
    boolean barred) {

  /**
   * How worn it is.
   *
   * @param lifePerByte 0 if it is not known yet
   * @param ageMillis how long ago the source last told
   */
  public record Wear(WearSource source, double lifeUsed, double lifePerByte, long ageMillis) {}

  boolean isLost() {
    return lostMillis != 0;
  }

  /** NaN if it is not known. */
  double lifeUsed() {
    return wear == null ? Double.NaN : wear.lifeUsed();
  }

  /** What it can take until it has used so much of its life; negative beyond, NaN if unknown. */
  double bytesUntil(double life) {
    return wear == null || wear.lifePerByte() == 0
        ? Double.NaN
        : (life - wear.lifeUsed()) / wear.lifePerByte();
  }
}
