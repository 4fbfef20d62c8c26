package org.wearaid.sim.lifetime;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import org.assertj.core.api.SoftAssertions;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.wearaid.array.Settings;
import org.wearaid.erasure.Level;
import org.wearaid.model.wear.FsiControl;
import org.wearaid.sim.lifetime.Demand.Order;
import org.wearaid.sim.lifetime.Trial.Twist;

/**
 * The figures of docs/wear.md, for scripts/wear-intervals. It takes too long for every build. It
 * prints each case as it ends, and fails if any missed its bounds.
 */
class SeparationSweep {
  private static final int SEEDS = Integer.getInteger("seeds", 20);
  private static final int FEW_SEEDS = Math.ceilDiv(SEEDS, 7);
  private static final int CYCLES = 100;
  private static final List<Twist> TWISTS = List.of(Twist.STEADY, Twist.DOUBLING, Twist.UNEQUAL);

  private final SoftAssertions bounds = new SoftAssertions();

  @AfterEach
  void noBoundWasMissed() {
    bounds.assertAll();
  }

  private static Trial mirror(Order order) {
    return Trial.withoutInterval(Level.MIRROR, 2, CYCLES, order);
  }

  @Test
  void none() throws IOException {
    for (Order order : Order.values()) {
      List<Double> gaps = new ArrayList<>();
      for (int seed = 1; seed <= SEEDS; seed++) {
        Lifetime run = mirror(order).run(seed);
        gaps.add(run.deliveredFsiDays() / run.failures().getFirst().day());
      }
      print("none %s: %d seeds, apart by %s of the life", order, SEEDS, spread(gaps));
      bounds.assertThat(Collections.max(gaps)).as("none %s", order).isLessThan(0.01);
    }
  }

  @Test
  void closed() throws IOException {
    for (Order order : Order.values()) {
      Lifetime plain = mirror(order).run(1);
      for (double share : List.of(0.02, 0.2, 0.07)) {
        for (Twist twist : TWISTS) {
          Settings settings = twist == Twist.DOUBLING ? Settings.DEFAULT : Trial.NEVER_SLOWED;
          Trial trial = mirror(order).with(plain, share, twist, settings);
          requireInterval(trial, measure("closed", trial, share == 0.07 ? FEW_SEEDS : SEEDS));
        }
      }
    }
  }

  @Test
  void coarse() throws IOException {
    Lifetime plain = mirror(Order.RANDOM).run(1);
    for (double share : List.of(0.02, 0.2)) {
      Trial trial = mirror(Order.RANDOM).with(plain, share, Twist.SMART, Trial.NEVER_SLOWED);
      requireInterval(trial, measure("closed", trial, SEEDS));
    }
  }

  private void requireInterval(Trial trial, List<Double> delivered) {
    bounds.assertThat(Collections.min(delivered)).as("least of %s", trial).isGreaterThan(0.95);
    bounds.assertThat(median(delivered)).as("median of %s", trial).isLessThan(1.15);
  }

  /** For comparison: it has no bounds to keep. */
  @Test
  void open() throws IOException {
    for (Order order : Order.values()) {
      Lifetime plain = mirror(order).run(1);
      for (double share : List.of(0.02, 0.2)) {
        for (Twist twist : TWISTS) {
          for (Settings settings : List.of(Trial.NEVER_SLOWED, Settings.DEFAULT)) {
            Settings open = settings.withFsiControl(FsiControl.OPEN);
            measure("open", mirror(order).with(plain, share, twist, open), FEW_SEEDS);
          }
        }
      }
    }
  }

  /** Twelve deaths: the first members, and then their replacements. */
  @Test
  void parity() throws IOException {
    for (Level level : List.of(Level.RAID5, Level.RAID6)) {
      for (Order order : Order.values()) {
        Trial base = Trial.withoutInterval(level, 6, CYCLES, order);
        Lifetime plain = base.run(1);
        for (double share : List.of(0.02, 0.1)) {
          Trial trial = base.with(plain, share, Twist.STEADY, Trial.NEVER_SLOWED);
          for (int seed = 1; seed <= Math.ceilDiv(SEEDS, 10); seed++) {
            Lifetime run = trial.run(seed, 12);
            List<Double> gaps = new ArrayList<>(trial.delivered(run));
            double pause = gaps.remove(5);
            print(
                "%s %s %.0f%% seed %d: first six %s, then %.0f%%, next six %s, dummy %.1f%%",
                level,
                order,
                100 * share,
                seed,
                spread(gaps.subList(0, 5)),
                100 * pause,
                spread(gaps.subList(5, 10)),
                100 * run.dummyRatio());
            bounds.assertThat(gaps).as("%s", trial).allMatch(gap -> gap >= 0.9 && gap <= 1.3);
            bounds.assertThat(pause).as("%s", trial).isGreaterThan(0.9);
            bounds.assertThat(run.lossDays()).isEmpty();
            bounds.assertThat(run.lostPages()).isZero();
          }
        }
      }
    }
  }

  private List<Double> measure(String name, Trial trial, int seeds) throws IOException {
    List<Double> delivered = new ArrayList<>();
    List<Double> dummyRatios = new ArrayList<>();
    int slowed = 0;
    for (int seed = 1; seed <= seeds; seed++) {
      Lifetime run = trial.run(seed);
      delivered.add(trial.delivered(run).getFirst());
      dummyRatios.add(run.dummyRatio());
      slowed += run.heldDays() > 0 ? 1 : 0;
      bounds.assertThat(run.lostPages()).as("%s", trial).isZero();
    }
    print(
        "%s %s %.0f%% %s limit %.0f: %d seeds, delivered %s, dummy %.1f%%, slowed in %d",
        name,
        trial.order(),
        100 * trial.share(),
        trial.twist(),
        trial.settings().slowdownLimit(),
        seeds,
        spread(delivered),
        100 * median(dummyRatios),
        slowed);
    return delivered;
  }

  private static double median(List<Double> values) {
    List<Double> sorted = values.stream().sorted().toList();
    return (sorted.get((sorted.size() - 1) / 2) + sorted.get(sorted.size() / 2)) / 2;
  }

  /** The least, the median and the most. */
  private static String spread(List<Double> shares) {
    return String.format(
        Locale.ROOT,
        "%.1f/%.1f/%.1f%%",
        100 * Collections.min(shares),
        100 * median(shares),
        100 * Collections.max(shares));
  }

  @SuppressWarnings("AnnotateFormatMethod")
  private static void print(String format, Object... arguments) {
    System.out.println(String.format(Locale.ROOT, format, arguments));
  }
}
