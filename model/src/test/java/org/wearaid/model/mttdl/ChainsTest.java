package org.wearaid.model.mttdl;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.wearaid.model.amplification.WriteBackCost;
import org.wearaid.model.error.Ecc;
import org.wearaid.model.level.Redundancy;

class ChainsTest {
  private static final Ecc ECC = new Ecc(1, 61);
  private static final MathContext DIGITS = new MathContext(400);

  /** The last rate makes a loss rarer than 1e-200, where one minus a chance has no digits left. */
  @ParameterizedTest
  @CsvSource({"1e-3, 0, 0", "1e-3, 42, 1.5", "1e-5, 30, 0", "1e-8, 0, 1", "1e-8, 42, 1"})
  void aPageIsLostAsOftenAsTheChainsEquationsSay(double errorRate, int threshold, double rewrites) {
    // From the top down, each state's time to loss is a + b * that of the clean page.
    BigDecimal a = BigDecimal.ZERO;
    BigDecimal b = BigDecimal.ZERO;
    for (int errors = ECC.correctableBits(); errors >= 0; errors--) {
      BigDecimal worse = BigDecimal.valueOf((ECC.codewordBits() - errors) * errorRate);
      BigDecimal cleared = BigDecimal.valueOf(rewrites + (errors >= threshold ? 3 : 0));
      a = BigDecimal.ONE.add(worse.multiply(a)).divide(worse.add(cleared), DIGITS);
      b = cleared.add(worse.multiply(b)).divide(worse.add(cleared), DIGITS);
    }
    double exact = BigDecimal.ONE.subtract(b).divide(a, DIGITS).doubleValue();

    double rate = new PageChain(ECC, threshold, 3, rewrites).at(errorRate).lossRate();
    assertThat(rate / exact).isCloseTo(1, within(1e-10));
  }

  @Test
  void eagerWriteBackCostsWhatItsClosedFormSays() {
    double writeBacks = new PageChain(ECC, 0, 3, 1).at(0.5 / ECC.codewordBits()).writeBackRate();
    assertThat(1 + writeBacks)
        .isCloseTo(new WriteBackCost(3, 0.5).whenWritesClearToo(), within(1e-9));
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e-4, 1e-30})
  void withoutBadPagesTheLevelsHaveTheTextbookRates(double d) {
    double raid5 = 8 * 7 * d * d / (15 * d + 2);
    assertThat(rate(Redundancy.STRIPE, d, 0) / (8 * d)).isCloseTo(1, within(1e-12));
    assertThat(rate(Redundancy.RAID5, d, 0) / raid5).isCloseTo(1, within(1e-12));
    assertThat(rate(Redundancy.PMDS, d, 0) / raid5).isCloseTo(1, within(1e-12));
    assertThat(rate(Redundancy.MIRROR, d, 0) / (4 * 2 * d * d / (3 * d + 2)))
        .isCloseTo(1, within(1e-12));
    assertThat(rate(Redundancy.RAID6, d, 0) / (8 * 7 * 6 * d * d * d / 4))
        .isCloseTo(1, within(0.002));
  }

  @Test
  void rareBadPagesCostWhatTheirCoincidencesSay() {
    double v = 1e-40;
    double bad = v / 5;
    assertThat(rate(Redundancy.STRIPE, 0, v) / (8e6 * v)).isCloseTo(1, within(1e-9));
    assertThat(rate(Redundancy.RAID5, 0, v) / (8e6 * bad * 7 * v)).isCloseTo(1, within(1e-9));
    assertThat(rate(Redundancy.RAID6, 0, v) / (28e6 * bad * bad * 6 * v))
        .isCloseTo(1, within(1e-9));

    // A failure meets a page that is bad already, or turns bad in the half day of the rebuild.
    double d = 1e-30;
    assertThat(
            rate(Redundancy.RAID5, d, 1e-28)
                / (8 * d * 7e6 * 1e-28 * (0.2 + 0.5) + 56e6 * 1e-56 / 5))
        .isCloseTo(1, within(1e-6));
    assertThat(rate(Redundancy.PMDS, 1e-9, 1e-9))
        .isLessThan(rate(Redundancy.RAID5, 1e-9, 1e-9) / 100);
  }

  @Test
  void aConstantRateGivesAnExponentialLife() {
    Survival survival =
        new Survival(List.of(new Survival.Step(10, 0.01, 1), new Survival.Step(1e4, 0.01, 3)));
    assertThat(survival.meanDays()).isCloseTo(100, within(1e-9));
    assertThat(survival.meanAmplification()).isCloseTo(1 + 2 * Math.exp(-0.1), within(1e-9));
    assertThat(survival.chanceOfLossBy(100)).isCloseTo(1 - Math.exp(-1), within(1e-12));
    assertThat(survival.chanceOfLossBy(1e-30) / 1e-32).isCloseTo(1, within(1e-12));
  }

  private static double rate(Redundancy level, double failureRate, double pageLossRate) {
    return new ArrayChain(level, 8, 1e6, failureRate, 2, 5).lossRate(pageLossRate);
  }
}
