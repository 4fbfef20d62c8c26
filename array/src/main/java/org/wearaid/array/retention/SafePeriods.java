package org.wearaid.array.retention;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import org.wearaid.array.format.VerticalShape;
import org.wearaid.array.member.Member;
import org.wearaid.array.wear.Prospect;
import org.wearaid.array.wear.Standing;
import org.wearaid.array.wear.WearControl;
import org.wearaid.model.error.SafePeriod;
import org.wearaid.model.wear.FlashType;
import org.wearaid.model.wear.WearGauge;
import org.wearaid.model.wear.WearReading;

/**
 * Turns the members' wear into safe periods: Park, Eqs. 4 and 9. Row parity is not counted, since
 * it is there for the day when a member is dead. Owned by the loop's lock.
 */
public final class SafePeriods {
  private static final long DAY_MILLIS = 86_400_000;

  /** Rewriting more often than this would only finish off a drive that is past its life. */
  private static final double FEWEST_DAYS = 1;

  private static final double MOST_DAYS = 365_000;

  /** For each number of parities. Solving for these is slow, so it is done once. */
  private static final Map<FlashType, List<SafePeriod>> SOLVED = new ConcurrentHashMap<>();

  private final WearControl wear;
  private final WearGauge gauge;

  public SafePeriods(WearControl wear, WearGauge gauge) {
    this.wear = wear;
    this.gauge = gauge;
  }

  /** For those whose wear is known. */
  Map<Member, Periods> of(List<Member> present) {
    Map<Member, Periods> periods = new HashMap<>();
    List<Prospect> prospects = wear.review(present).prospects();
    for (int i = 0; i < present.size(); i++) {
      Standing.Wear worn = prospects.get(i).standing().wear();
      if (worn != null) {
        WearReading reading = gauge.read(Objects.requireNonNull(present.get(i).path()));
        FlashType flash = reading == null ? FlashType.ASSUMED : reading.flash();
        periods.put(present.get(i), at(flash, worn.lifeUsed() * flash.ratedCycles()));
      }
    }
    return periods;
  }

  private Periods at(FlashType flash, double cycles) {
    long[] millis =
        SOLVED.computeIfAbsent(flash, SafePeriods::solve).stream()
            .mapToDouble(period -> Math.clamp(period.days(cycles), FEWEST_DAYS, MOST_DAYS))
            .mapToLong(days -> (long) (days * DAY_MILLIS))
            .toArray();
    return new Periods(millis[0], millis[1], millis[2]);
  }

  private static List<SafePeriod> solve(FlashType flash) {
    return IntStream.rangeClosed(0, VerticalShape.MOST_PARITIES)
        .mapToObj(
            parities ->
                SafePeriod.extended(
                    flash.errors(), flash.ecc(), VerticalShape.STRIPE_PAGES, parities))
        .toList();
  }
}
