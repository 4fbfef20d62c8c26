package org.wearaid.array.retention;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.wearaid.array.format.VerticalShape;
import org.wearaid.model.error.SafePeriod;
import org.wearaid.model.wear.FlashType;
import org.wearaid.model.wear.WearReading;

/**
 * How long data may rest on one drive at its present wear: Park, Eqs. 4 and 9. Row parity is not
 * counted, since it is there for the day when a member is dead.
 */
public record Periods(long safeMillis, long withOneMillis, long withTwoMillis) {
  private static final long DAY_MILLIS = 86_400_000;

  /** Rewriting more often than this would only finish off a drive that is past its life. */
  private static final double FEWEST_DAYS = 1;

  private static final double MOST_DAYS = 365_000;

  /** Solving for a flash type's safe error rates is slow, so it is done once. One thread. */
  static final class Table {
    private final Map<FlashType, List<SafePeriod>> byParities = new HashMap<>();

    Periods at(WearReading wear) {
      List<SafePeriod> periods = byParities.computeIfAbsent(wear.flash(), Table::solve);
      double cycles = wear.lifeUsed() * wear.flash().ratedCycles();
      return new Periods(
          millis(periods.get(0), cycles),
          millis(periods.get(1), cycles),
          millis(periods.get(2), cycles));
    }

    private static List<SafePeriod> solve(FlashType flash) {
      return IntStream.rangeClosed(0, VerticalShape.MOST_PARITIES)
          .mapToObj(
              parities ->
                  SafePeriod.extended(
                      flash.errors(), flash.ecc(), VerticalShape.STRIPE_PAGES, parities))
          .toList();
    }

    private static long millis(SafePeriod period, double cycles) {
      return (long) (Math.clamp(period.days(cycles), FEWEST_DAYS, MOST_DAYS) * DAY_MILLIS);
    }
  }

  public long millis(int parities) {
    return parities == 0 ? safeMillis : parities == 1 ? withOneMillis : withTwoMillis;
  }

  /** The shorter of each. */
  Periods min(Periods other) {
    return new Periods(
        Math.min(safeMillis, other.safeMillis),
        Math.min(withOneMillis, other.withOneMillis),
        Math.min(withTwoMillis, other.withTwoMillis));
  }
}
