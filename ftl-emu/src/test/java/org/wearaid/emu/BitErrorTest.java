package org.wearaid.emu;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.hipparchus.distribution.continuous.ChiSquaredDistribution;
import org.hipparchus.distribution.discrete.BinomialDistribution;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.wearaid.emu.spec.DriveSpec;
import org.wearaid.emu.spec.Preset;
import org.wearaid.emu.spec.SpecBuilder;
import org.wearaid.model.error.Ecc;
import org.wearaid.model.error.ErrorModel;

/** The errors that a drive shows its host, against the formulas. */
class BitErrorTest {
  private static final int PAGES = 16_384;

  private static SpecBuilder spec(ErrorModel errors, Ecc ecc) {
    return DriveSpec.builder((long) PAGES * Host.PAGE, Preset.MLC)
        .peCycles(100_000)
        .curveCycles(100_000)
        .errors(errors)
        .codewords(ecc.codewords())
        .eccBits(ecc.correctableBits())
        .teccThreshold(1);
  }

  private static SimulatedDrive filled(SpecBuilder spec, int cycles, int days) throws IOException {
    SimulatedDrive drive = new SimulatedDrive(spec.build());
    drive.addCycles(cycles);
    for (int page = 0; page < PAGES; page++) {
      drive.write(page);
    }
    drive.age(Duration.ofDays(days));
    return drive;
  }

  private static int errorsIn(SimulatedDrive drive, int page) throws IOException {
    long before = drive.info().count(Counter.CORRECTED_BITS);
    assertThat(drive.read(page)).isTrue();
    return (int) (drive.info().count(Counter.CORRECTED_BITS) - before);
  }

  /** The last argument is how often each block was read before. */
  @ParameterizedTest
  @CsvSource({
    "power law, 3000, 1000, 0",
    "power law, 10000, 100, 0",
    "exponential, 20000, 0, 0",
    "exponential, 5000, 365, 0",
    "exponential, 10000, 0, 10000"
  })
  void errorCountsPassAChiSquaredTest(String name, int cycles, int days, int reads)
      throws IOException {
    ErrorModel model = name.equals("power law") ? ErrorModel.POWER_LAW : ErrorModel.EXPONENTIAL;
    Ecc ecc = new Ecc(1, 61);
    SimulatedDrive drive = filled(spec(model, ecc), cycles, days);
    for (int first = 0; first < PAGES; first += 128) {
      for (int read = 0; read < 2 * reads; read++) {
        drive.read(first + read % 2);
      }
    }
    int bins = 7;
    double[] seen = new double[bins];
    double[] expected = new double[bins];
    for (int page = 0; page < PAGES; page++) {
      seen[Math.min(errorsIn(drive, page), bins - 1)]++;
    }
    for (int row = 0; row < 64; row++) {
      double rate = model.bitErrorRate(cycles, days, reads + row);
      var errors = new BinomialDistribution(ecc.codewordBits(), rate);
      for (int bin = 0; bin < bins; bin++) {
        double chance =
            bin < bins - 1 ? errors.probability(bin) : 1 - errors.cumulativeProbability(bin - 1);
        expected[bin] += chance * PAGES / 64;
      }
    }
    double chiSquared =
        IntStream.range(0, bins)
            .mapToDouble(bin -> Math.pow(seen[bin] - expected[bin], 2) / expected[bin])
            .sum();
    double p = 1 - new ChiSquaredDistribution(bins - 1).cumulativeProbability(chiSquared);
    System.out.printf("%s, %d cycles, %d days, %d reads: p = %.2f%n", name, cycles, days, reads, p);
    assertThat(p).isGreaterThan(0.001);
  }

  @ParameterizedTest
  @ValueSource(ints = {900, 1500})
  void readsFailAsOftenAsTheFormulaSays(int days) throws IOException {
    Ecc ecc = new Ecc(8, 8);
    SimulatedDrive drive = filled(spec(ErrorModel.POWER_LAW, ecc).overprovision(1), 10_000, days);
    int failed = 0;
    for (int page = 0; page < PAGES; page++) {
      failed += drive.read(page) ? 0 : 1;
    }
    double chance = ecc.uncorrectablePageRate(ErrorModel.POWER_LAW.bitErrorRate(10_000, days, 0));
    System.out.printf("%d days: %d reads failed, %.0f expected%n", days, failed, PAGES * chance);
    double deviation = Math.sqrt(PAGES * chance * (1 - chance));
    assertThat((double) failed).isCloseTo(PAGES * chance, within(3.3 * deviation));
    assertThat(drive.info().count(Counter.UNCORRECTABLE_READS)).isEqualTo(failed);
  }

  @ParameterizedTest
  @CsvSource({"0, 1", "0.7, 42"})
  void errorsAccumulateUntilTheThresholdWritesThePageBack(double threshold, int bits)
      throws IOException {
    SpecBuilder spec = spec(ErrorModel.POWER_LAW, new Ecc(1, 61)).teccThreshold(threshold);
    SimulatedDrive drive = filled(spec, 10_000, 0);
    int errors = 0;
    while (errors < bits) {
      assertThat(drive.info().count(Counter.WRITE_BACK_PAGES)).isZero();
      drive.age(Duration.ofDays(2));
      int now = errorsIn(drive, 7);
      assertThat(now).isGreaterThanOrEqualTo(errors);
      errors = now;
    }
    assertThat(drive.info().count(Counter.WRITE_BACK_PAGES)).isOne();
    assertThat(errorsIn(drive, 7)).isZero();
  }

  @Test
  void theSeedDecidesTheErrors() throws IOException {
    List<List<Integer>> runs = new ArrayList<>();
    for (long seed : new long[] {5, 5, 6}) {
      SimulatedDrive drive =
          filled(spec(ErrorModel.POWER_LAW, new Ecc(1, 61)).seed(seed), 9000, 200);
      runs.add(new ArrayList<>());
      for (int page = 0; page < 50; page++) {
        runs.getLast().add(errorsIn(drive, page));
      }
    }
    assertThat(runs.get(0)).isEqualTo(runs.get(1)).isNotEqualTo(runs.get(2));
  }

  @Test
  void readAfterWriteRepeatsTheWritesThatLandWithErrors() throws IOException {
    Ecc ecc = new Ecc(1, 61);
    SpecBuilder spec = spec(ErrorModel.EXPONENTIAL, ecc).readAfterWrite(true).overprovision(0.5);
    SimulatedDrive drive = filled(spec, 10_000, 0);
    double meanErrors = ecc.codewordBits() * ErrorModel.EXPONENTIAL.bitErrorRate(10_000, 0, 32);
    assertThat((double) drive.info().count(Counter.VERIFY_PAGES))
        .isCloseTo(PAGES * Math.expm1(meanErrors), withinPercentage(10));
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void readingOnePageWithoutEndHarmsItsNeighboursUnlessTheDriveReclaims(boolean reclaim)
      throws IOException {
    SpecBuilder spec = spec(ErrorModel.EXPONENTIAL, new Ecc(1, 61)).readReclaim(reclaim);
    SimulatedDrive drive = filled(spec, 25_000, 0);
    for (int read = 0; read < 30_000; read++) {
      drive.read(0);
    }
    int failed = 0;
    for (int page = 1; page < 128; page++) {
      failed += drive.read(page) ? 0 : 1;
    }
    assertThat(failed == 0).isEqualTo(reclaim);
  }
}
