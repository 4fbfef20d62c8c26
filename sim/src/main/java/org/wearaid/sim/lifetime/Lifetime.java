package org.wearaid.sim.lifetime;

import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * What became of an array.
 *
 * @param failures in order
 * @param lossDays when too many members were dead, so that the array had to be made anew
 * @param dummyRatio dummy bytes for each other byte that the members were given
 * @param amplification those other bytes for each byte of the client's, rebuilds included
 * @param flashAmplification all that the drives programmed for each byte of the client's
 * @param heldDays the days' worth of writes that the client was kept from
 * @param lostPages pages that gave an error when all were read back after a wear-out
 * @param spanBytes the part of the volume that the client used
 * @param warning the array's first advice while the interval was out of reach, or null
 */
public record Lifetime(
    List<Failure> failures,
    List<Double> lossDays,
    double dummyRatio,
    double amplification,
    double flashAmplification,
    double heldDays,
    long lostPages,
    long spanBytes,
    @Nullable String warning,
    List<Curve> curves,
    List<Point> dummyRatios) {

  /**
   * The death of a drive.
   *
   * @param original whether it was a member from the start
   */
  public record Failure(int slot, double day, double lifeUsed, boolean original) {}

  /** A figure on a day. */
  public record Point(double day, double value) {}

  /** The life that one drive had used. */
  public record Curve(int slot, boolean original, List<Point> points) {}

  /** Between each failure and the next. */
  public List<Double> gapDays() {
    return IntStream.range(1, failures.size())
        .mapToObj(i -> failures.get(i).day() - failures.get(i - 1).day())
        .toList();
  }

  /** The first two failures apart; null if there was only one. */
  public @Nullable Double deliveredFsiDays() {
    return failures.size() < 2 ? null : gapDays().getFirst();
  }
}
