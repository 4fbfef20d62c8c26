package org.wearaid.model.error;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SafePeriodTest {
  private static final Ecc ECC = new Ecc(8, 8);
  private static final SafePeriod PLAIN = SafePeriod.of(ErrorModel.POWER_LAW, ECC);

  @ParameterizedTest
  @CsvSource({"1500, 629", "3000, 192", "12000, 18"})
  void safePeriodsAreThePublishedOnes(int cycles, double days) {
    assertThat(PLAIN.days(cycles)).isCloseTo(days, withinPercentage(1));
  }

  @ParameterizedTest
  @CsvSource({"0, 1", "1, 5.6", "2, 10.3"})
  void parityExtendsThePeriod(int parities, double factor) {
    SafePeriod extended = SafePeriod.extended(ErrorModel.POWER_LAW, ECC, 128, parities);
    assertThat(extended.days(3000) / PLAIN.days(3000)).isCloseTo(factor, withinPercentage(1));
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e-7, 1.7e-5, 1e-3})
  void tinyTailsMatchExactArithmetic(double rate) {
    MathContext digits = new MathContext(100);
    BigDecimal wrong = BigDecimal.valueOf(rate);
    BigDecimal ways = BigDecimal.ONE;
    BigDecimal correctable = BigDecimal.ZERO;
    for (int i = 0; i <= 8; i++) {
      BigDecimal right = BigDecimal.ONE.subtract(wrong).pow(4200 - i, digits);
      correctable = correctable.add(ways.multiply(wrong.pow(i)).multiply(right));
      ways = ways.multiply(BigDecimal.valueOf(4200 - i)).divide(BigDecimal.valueOf(i + 1), digits);
    }
    double exact = BigDecimal.ONE.subtract(correctable.pow(8, digits)).doubleValue();
    assertThat(ECC.uncorrectablePageRate(rate)).isCloseTo(exact, withinPercentage(1e-6));
  }

  @Test
  void everyCodeHasAPeriodThatGrowsWithItsStrength() {
    for (int codewords : new int[] {1, 16}) {
      double previous = 0;
      for (int bits = 1; bits <= 256; bits *= 2) {
        Ecc ecc = new Ecc(codewords, bits);
        double days = SafePeriod.extended(ErrorModel.POWER_LAW, ecc, 128, 2).days(3000);
        assertThat(days).isGreaterThan(previous);
        previous = days;
      }
    }
  }

  @Test
  void periodIsEndlessWithoutRetentionErrorsAndZeroWhenWritingAloneIsUnsafe() {
    assertThat(PLAIN.days(0)).isInfinite();
    assertThat(SafePeriod.of(ErrorModel.EXPONENTIAL, new Ecc(1, 61)).days(40_000)).isZero();
  }

  @Test
  void anAcceleratedChipReachesTheSameRatesSooner() {
    for (ErrorModel model : List.of(ErrorModel.POWER_LAW, ErrorModel.EXPONENTIAL)) {
      assertThat(model.accelerated(10).bitErrorRate(700, 30, 500))
          .isCloseTo(model.bitErrorRate(7000, 30, 500), withinPercentage(1e-9));
    }
  }

  @Test
  void impossibleInputsAreRefused() {
    assertThatThrownBy(() -> new Ecc(3, 8)).hasMessageContaining("codewords");
    assertThatThrownBy(() -> new Ecc(8, 0)).hasMessageContaining("corrects");
    assertThatThrownBy(() -> PLAIN.days(-1)).hasMessageContaining("negative");
    assertThatThrownBy(() -> SafePeriod.extended(ErrorModel.POWER_LAW, ECC, 2, 2))
        .hasMessageContaining("parities");
  }

  @Test
  void theErrorModelsHaveThePublishedConstants() {
    // Moon, Table 2.1, whose rates are for a write, a month and 1,000 reads.
    assertThat(ErrorModel.EXPONENTIAL.perWrite()).isEqualTo(new WearCurve(1.09e-7, 0, 3.01e-4));
    assertThat(ErrorModel.EXPONENTIAL.perDay()).isEqualTo(new WearCurve(3.30e-6 / 30, 0, 1.83e-4));
    assertThat(ErrorModel.EXPONENTIAL.perRead())
        .isEqualTo(new WearCurve(7.73e-7 / 1000, 0, 2.17e-4));
    // Park, Eq. 3.
    assertThat(ErrorModel.POWER_LAW)
        .isEqualTo(new ErrorModel(WearCurve.ZERO, new WearCurve(1e-13, 1.71, 0), WearCurve.ZERO));
  }

  @ParameterizedTest
  @CsvSource({"0, 0", "-1, 0", "0, 1"})
  void aBlockWithoutPagesIsRefusedEvenWithoutParity(int pages, int parities) {
    assertThatThrownBy(() -> SafePeriod.extended(ErrorModel.POWER_LAW, ECC, pages, parities))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining("at least one page");
  }
}
