package org.wearaid.sim.plan;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.wearaid.array.Settings;
import org.wearaid.model.level.Redundancy;
import org.wearaid.model.wear.Stagger;

/**
 * What it takes to put the wear-outs of equal drives an interval apart. It is paid once, since
 * their replacements start that far apart.
 *
 * @param days the interval that was asked for, or the widest that the limit on dummy writes allows
 * @param dummyBytes to all the drives together
 * @param dummyRatio those for each other byte that the drives get until they wear out
 * @param driveLives the same in rated lives of a drive
 */
public record FsiCost(
    double days, boolean isReached, double dummyBytes, double dummyRatio, double driveLives) {

  /** As the engine's closed loop would plan it, with its default limit. */
  static FsiCost of(
      Redundancy level, Drives drives, double daysLeft, double bytesPerDay, double days) {
    double[] unaided = new double[level.groupMembers(drives.count())];
    Arrays.fill(unaided, daysLeft);
    double aim = (1 + Stagger.MARGIN) * days;
    Stagger stagger =
        Stagger.closed(unaided, aim, Settings.DEFAULT.dummyLimit(), Double.POSITIVE_INFINITY);
    double served =
        IntStream.range(0, unaided.length).mapToDouble(stagger::timeLeft).average().orElseThrow();
    double dummyBytes = (daysLeft - served) * bytesPerDay * drives.count();
    return new FsiCost(
        days * (stagger.interval() / aim),
        stagger.interval() == aim,
        dummyBytes,
        served == 0 ? 0 : daysLeft / served - 1,
        dummyBytes / drives.enduranceBytes());
  }
}
