package org.wearaid.model.wear;

import org.jspecify.annotations.Nullable;

/**
 * What a drive said of its wear.
 *
 * @param lifeUsed 0 for a new drive, 1 when its rated life is spent
 * @param step how coarsely {@code lifeUsed} moves: 0.01 for whole percents, 0 if it is exact
 * @param takenMillis the date of the reading, on the array's {@code Clock}
 * @param livedMillis the time on the drive's own clock, if it has one that can run fast
 */
public record WearReading(
    WearSource source,
    double lifeUsed,
    double step,
    long takenMillis,
    FlashType flash,
    @Nullable Long livedMillis) {

  public WearReading {
    if (!(lifeUsed >= 0 && Double.isFinite(lifeUsed) && step >= 0 && step <= 1)) {
      throw new IllegalArgumentException("wear is a share of the rated life, from 0 up");
    }
  }
}
