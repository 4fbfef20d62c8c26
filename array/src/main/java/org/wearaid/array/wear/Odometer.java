package org.wearaid.array.wear;

import org.jspecify.annotations.Nullable;
import org.wearaid.array.format.WearHistory.Mark;
import org.wearaid.array.format.WearHistory.Slope;
import org.wearaid.array.format.WearHistory.Told;
import org.wearaid.model.wear.WearReading;

/**
 * Sets one drive's readings against the bytes written to it, which gives the wear of a byte and the
 * wear between readings. Does no I/O. Owned by the loop's lock.
 *
 * <p>A figure in whole percents is exact only as it changes, so the slope runs between such edges.
 */
final class Odometer {
  /** The slope is taken over one to two times this share of the life. */
  private static final double WINDOW = 0.1;

  /** An exact figure gives a slope once it has risen by so many P/E cycles. */
  private static final int FEWEST_CYCLES = 2;

  /** A rise so many times steeper than the slope did not come from the array's writes. */
  private static final int STEEPEST = 4;

  private @Nullable Told told;
  private Slope slope;

  Odometer(@Nullable Told told, Slope slope) {
    this.told = told;
    this.slope = slope;
  }

  @Nullable Told told() {
    return told;
  }

  Slope slope() {
    return slope;
  }

  /**
   * Takes a reading, which may be the same as last time.
   *
   * @param lifePerByte the best guess so far; 0 if there is none
   */
  void take(WearReading reading, long bytes, double lifePerByte) {
    Told before = told;
    Mark now = new Mark(bytes, reading.lifeUsed());
    long takenMillis = Math.max(0, reading.takenMillis());
    long edgeBytes = bytes;
    double cycle = 1.0 / Math.max(1, reading.flash().ratedCycles());
    boolean isExact = reading.step() == 0;
    if (before == null || before.source() != reading.source()) {
      slope = Slope.NONE;
    } else if (now.life() == before.latest().life()) {
      if (!isExact && takenMillis == before.takenMillis()) {
        return;
      }
      edgeBytes = before.edgeBytes();
    } else {
      double rise = now.life() - before.latest().life();
      double explained = STEEPEST * lifePerByte * Math.max(0, bytes - before.edgeBytes());
      boolean isFirstHint = isExact && lifePerByte == 0 && bytes > before.edgeBytes();
      double leeway = isExact ? 0.75 * cycle : 1.5 * reading.step();
      if (rise < 0 || (rise > explained + leeway && !isFirstHint)) {
        slope = new Slope(slope.lifePerByte(), Mark.NONE, Mark.NONE);
      } else {
        measure(now, isExact ? FEWEST_CYCLES * cycle : reading.step() / 2);
      }
    }
    told = new Told(reading.source(), now, reading.step(), takenMillis, edgeBytes);
  }

  private void measure(Mark edge, double leastRise) {
    Mark older = slope.older();
    if (older.equals(Mark.NONE) || edge.bytes() < older.bytes()) {
      slope = new Slope(slope.lifePerByte(), edge, edge);
      return;
    }
    double rise = edge.life() - older.life();
    double lifePerByte =
        rise >= leastRise && edge.bytes() > older.bytes()
            ? rise / (edge.bytes() - older.bytes())
            : slope.lifePerByte();
    slope =
        edge.life() - slope.newer().life() >= WINDOW
            ? new Slope(lifePerByte, slope.newer(), edge)
            : new Slope(lifePerByte, older, slope.newer());
  }

  /** NaN if the drive has never told. At the last reading it had not reached the next step. */
  double lifeUsed(long bytes, double lifePerByte) {
    if (told == null) {
      return Double.NaN;
    }
    Mark latest = told.latest();
    double withinStep = lifePerByte * Math.max(0, latest.bytes() - told.edgeBytes());
    double since = lifePerByte * Math.max(0, bytes - latest.bytes());
    return latest.life() + Math.min(told.step(), withinStep) + since;
  }
}
