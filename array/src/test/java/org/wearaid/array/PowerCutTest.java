package org.wearaid.array;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.wearaid.array.PowerCutRun.Event;
import org.wearaid.array.PowerCutRun.MissingFlush;

/** The properties {@code cuts} and {@code seed} choose a longer or another run. */
class PowerCutTest {
  private static final long CUTS = Long.getLong("cuts", 5000);
  private static final long FIRST_SEED = Long.getLong("seed", 1);

  private static void run(long seed, MissingFlush missing, Consumer<Event> count) {
    try {
      new PowerCutRun(seed, missing, count).run();
    } catch (AssertionError | IOException | RuntimeException e) {
      throw new AssertionError(
          "%s; replay with: scripts/power-cuts %d %d".formatted(e, PowerCutRun.CUTS, seed), e);
    }
  }

  @Test
  void invariantsHoldThroughPowerCutsAndLostMembers() {
    Map<Event, Long> counts = new ConcurrentHashMap<>();
    LongStream.range(FIRST_SEED, FIRST_SEED + Math.ceilDiv(CUTS, PowerCutRun.CUTS))
        .parallel()
        .forEach(seed -> run(seed, MissingFlush.NONE, event -> counts.merge(event, 1L, Long::sum)));

    System.out.println("no invariant was broken: " + new TreeMap<>(counts));
    assertThat(counts.get(Event.POWER_CUT)).isGreaterThanOrEqualTo(CUTS);
    if (CUTS >= 5000) {
      assertThat(Event.values())
          .allSatisfy(event -> assertThat(counts.get(event)).as("%s", event).isGreaterThan(10));
    }
  }

  @ParameterizedTest
  @EnumSource(mode = EnumSource.Mode.EXCLUDE, names = "NONE")
  void simulationCatchesAMissingFlush(MissingFlush missing) {
    assertThatThrownBy(() -> LongStream.range(1, 200).forEach(seed -> run(seed, missing, _ -> {})))
        .isInstanceOf(AssertionError.class)
        .hasMessageContaining("replay with");
  }
}
