package org.wearaid.model.loss;

import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Sums up missions. The sums are of whole numbers, so their order is of no account. */
final class Tally {
  private static final int TIME_STEPS = 48;

  private static final class Sum {
    private BigInteger total = BigInteger.ZERO;
    private BigInteger squares = BigInteger.ZERO;

    void add(long count) {
      if (count > 0) {
        total = total.add(BigInteger.valueOf(count));
        squares = squares.add(BigInteger.valueOf(count).pow(2));
      }
    }

    Estimate mean(long missions) {
      return Estimate.ofMean(total.doubleValue(), squares.doubleValue(), missions);
    }
  }

  private record CauseSums(Cause cause, Sum events, Sum stripes) {}

  private final double missionHours;
  private final List<CauseSums> causes =
      Arrays.stream(Cause.values())
          .map(cause -> new CauseSums(cause, new Sum(), new Sum()))
          .toList();
  private final Sum blockLosses = new Sum();
  private final Sum stripeLosses = new Sum();
  private final Sum lostStripes = new Sum();
  private final long[] firstLosses = new long[TIME_STEPS];
  private long missions;
  private long lostArrays;

  Tally(double missionHours) {
    this.missionHours = missionHours;
  }

  synchronized void add(Damage damage) {
    missions++;
    if (Double.isInfinite(damage.firstHour)) {
      return;
    }
    firstLosses[Math.min(TIME_STEPS - 1, (int) (TIME_STEPS * damage.firstHour / missionHours))]++;
    lostArrays += damage.arrayLosses > 0 ? 1 : 0;
    long ofBlocks = 0;
    long singly = 0;
    long stripes = 0;
    for (CauseSums sums : causes) {
      long events = damage.events.getOrDefault(sums.cause(), 0L);
      long lost = damage.stripes.getOrDefault(sums.cause(), 0L);
      sums.events().add(events);
      sums.stripes().add(lost);
      ofBlocks += sums.cause().losesBlock() ? events : 0;
      singly += sums.cause().losesBlock() ? 0 : events;
      stripes += lost;
    }
    blockLosses.add(ofBlocks);
    stripeLosses.add(singly);
    lostStripes.add(stripes);
  }

  synchronized Losses result() {
    List<Double> overTime = new ArrayList<>();
    long losing = 0;
    for (long count : firstLosses) {
      losing += count;
      overTime.add((double) losing / missions);
    }
    Estimate all = lostStripes.mean(missions);
    List<Losses.Share> shares = new ArrayList<>();
    for (CauseSums sums : causes) {
      Estimate stripes = sums.stripes().mean(missions);
      shares.add(
          new Losses.Share(
              sums.cause(), sums.events().mean(missions), stripes, stripes.value() / all.value()));
    }
    return new Losses(
        Estimate.ofShare(losing, missions),
        Estimate.ofShare(lostArrays, missions),
        blockLosses.mean(missions),
        stripeLosses.mean(missions),
        all,
        List.copyOf(shares),
        List.copyOf(overTime));
  }
}
