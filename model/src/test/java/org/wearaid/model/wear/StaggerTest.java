package org.wearaid.model.wear;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StaggerTest {
  private static final double NEVER = Double.POSITIVE_INFINITY;

  @Test
  void openLoopIsThePapersEquation11() {
    Stagger plan = Stagger.open(new double[] {0.3, 0.3}, 1000, 200, 2);
    assertThat(plan.ratio(0)).isCloseTo(1000.0 / (1000 - 200) - 1, within(1e-12));
    assertThat(plan.ratio(1)).isZero();
  }

  @Test
  void openLoopLeavesReplacementsThatCameAnIntervalApart() {
    Stagger plan = Stagger.open(new double[] {0.5, 0.3, 0.1}, 1000, 150, 2);
    assertThat(List.of(plan.ratio(0), plan.ratio(1), plan.ratio(2))).containsOnly(0.0);
  }

  @Test
  void openLoopKeepsToTheLimitWithAnIntervalBeyondTheLife() {
    Stagger plan = Stagger.open(new double[] {0, 0, 0}, 1000, 5000, 1);
    assertThat(plan.interval()).isCloseTo(250, within(1e-9));
    assertThat(plan.ratio(0)).isCloseTo(1, within(1e-9));
    assertThat(plan.ratio(1)).isCloseTo(1 / 3.0, within(1e-9));
  }

  @Test
  void onlyDrivesThatAreTooCloseToTheNextAreAged() {
    Stagger plan = Stagger.closed(new double[] {100, 900, 950, 1100}, 100, 2, NEVER);
    assertThat(List.of(plan.ratio(0), plan.ratio(2), plan.ratio(3))).containsOnly(0.0);
    assertThat(plan.ratio(1)).isPositive();
    assertThat(plan.timeLeft(1)).isEqualTo(850);
  }

  /** The wanted interval, and the widest that a limit of 100% allows four equal drives. */
  @ParameterizedTest
  @CsvSource({"50, 50", "160, 160", "400, 166.7"})
  void followingTheClosedLoopEndsDrivesEvenlyApart(double interval, double expected) {
    double[] left = {1000, 1000, 1000, 1000};
    List<Double> deaths = new ArrayList<>();
    for (double time = 0; deaths.size() < 4; time += 0.1) {
      int first = deaths.size();
      double sinceLast = first == 0 ? NEVER : time - deaths.getLast();
      Stagger plan = Stagger.closed(Arrays.copyOfRange(left, first, 4), interval, 1, sinceLast);
      for (int drive = first; drive < 4; drive++) {
        assertThat(plan.ratio(drive - first)).isBetween(0.0, 1.0);
        left[drive] -= 0.1 * (1 + plan.ratio(drive - first));
      }
      if (left[first] <= 0) {
        deaths.add(time);
      }
    }
    assertThat(deaths.getLast()).isCloseTo(1000, within(0.2));
    for (int i = 1; i < 4; i++) {
      assertThat(deaths.get(i) - deaths.get(i - 1)).isCloseTo(expected, within(0.03 * expected));
    }
    assertThat(deaths.getFirst()).isCloseTo(1000 - 3 * expected, within(0.02 * expected));
  }

  @Test
  void drivesPastTheirRatingAreNotAged() {
    Stagger plan = Stagger.closed(new double[] {-20, -10}, 100, 2, NEVER);
    assertThat(plan.ratio(0)).isZero();
    assertThat(plan.interval()).isCloseTo(10, within(1e-3));
  }

  @Test
  void turnsChangeOnlyForMoreThanTheSlack() {
    assertThat(Turns.reorder(List.of(101.0, 100.0, 50.0), left -> left, 5))
        .containsExactly(50.0, 101.0, 100.0);
  }

  @Test
  void slowdownIsAsNeededUpToItsLimit() {
    assertThat(new Slowdown(10, 5, 4).allowedRate()).isEqualTo(5);
    assertThat(new Slowdown(10, 1, 4).allowedRate()).isEqualTo(2.5);
    assertThat(new Slowdown(10, 1, 4).isEnough()).isFalse();
    assertThat(new Slowdown(10, 1, Double.POSITIVE_INFINITY).allowedRate()).isEqualTo(1);
    assertThat(new Slowdown(10, 1, 1).allowedRate()).isInfinite();
    assertThat(new Slowdown(10, 20, 4).needed()).isEqualTo(1);
  }
}
