package org.wearaid.sim.plan;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.wearaid.erasure.Code;
import org.wearaid.erasure.Codes;
import org.wearaid.erasure.Level;
import org.wearaid.model.level.Redundancy;

/** Holds the models' idea of each level to the real codes. */
class RedundancyTest {
  @ParameterizedTest
  @EnumSource
  void aStripeIsLostExactlyWhenItsCodeCannotDecodeIt(Level level) {
    Redundancy model = Redundancy.valueOf(level.name());
    Code four = Codes.of(level, 4);
    for (int cells = 0; cells < 1 << 16; cells++) {
      compare(
          model, four, new int[] {cells & 15, (cells >> 4) & 15, (cells >> 8) & 15, cells >> 12});
    }
    SplittableRandom random = new SplittableRandom(1);
    for (int members : new int[] {6, 8, 32}) {
      Code code = Codes.of(level, members);
      for (int trial = 0; trial < 5000; trial++) {
        int down = random.ints(random.nextInt(3), 0, members).reduce(0, (set, m) -> set | (1 << m));
        int[] rows = {down, down, down, down};
        random
            .ints(random.nextInt(5), 0, 4 * members)
            .forEach(cell -> rows[cell % 4] |= 1 << (cell / 4));
        compare(model, code, rows);
        assertThat(model.loses(members, down)).isEqualTo(code.tolerance(down) < 0);
      }
    }
  }

  private static void compare(Redundancy model, Code code, int[] lostByRow) {
    if (model.loses(code.columns(), lostByRow) == code.canDecode(lostByRow)) {
      throw new AssertionError("model and code differ on " + Arrays.toString(lostByRow));
    }
  }

  @ParameterizedTest
  @CsvSource({"STRIPE, 1", "MIRROR, 2", "RAID5, 2", "RAID6, 3", "PMDS, 4"})
  void spaceIsThatOfTheCodeAndAPageCostsWhatKishanisTableIiiSays(Level level, double writes) {
    Redundancy model = Redundancy.valueOf(level.name());
    Code code = Codes.of(level, 8);
    long dataCells =
        IntStream.range(0, 32).filter(cell -> code.holdsData(cell / 8, cell % 8)).count();
    assertThat(model.expansion(8)).isCloseTo(32.0 / dataCells, within(1e-12));
    assertThat(model.inPlaceWrites(8, 1)).isEqualTo(writes);
  }
}
