package org.wearaid.sim.experiment;

import java.io.IOException;
import java.time.Duration;
import java.util.SplittableRandom;
import org.wearaid.emu.Counter;
import org.wearaid.emu.SimulatedDrive;
import org.wearaid.emu.spec.Geometry;
import org.wearaid.model.error.Ecc;

/**
 * Random reads and writes on one drive at one wear. The drive has so much extra flash that cleaning
 * moves next to nothing, as Moon's Table 2.2 counts write-backs alone.
 */
record TeccTrial(TeccScenario scenario, int cycles, int readsPerWrite, int thresholdBits) {
  static final Ecc ECC = new Ecc(1, 61);

  private static final int FLASH_PER_DATA = 64;

  /**
   * What was seen once the errors had settled.
   *
   * @param lossRate the chance that a page is lost between two host writes
   */
  record Outcome(double amplification, double lossRate) {}

  /** Writes each of {@code pages} about {@code rounds} times, after half as many to settle. */
  Outcome run(int pages, int rounds, long seed) throws IOException {
    SimulatedDrive drive =
        new SimulatedDrive(
            Immortal.drive(2L * pages * Geometry.PAGE_BYTES, scenario.errors(), ECC, seed)
                .overprovision(FLASH_PER_DATA - 1)
                .chips(1)
                .pagesPerBlock(128)
                .teccThreshold((double) thresholdBits / ECC.correctableBits())
                .build());
    drive.addCycles(cycles);
    for (int page = 0; page < pages; page++) {
      drive.write(page);
    }
    SplittableRandom random = new SplittableRandom(seed);
    work(drive, random, pages, rounds / 2);
    long before = drive.info().count(Counter.WRITE_BACK_PAGES);
    long losses = work(drive, random, pages, rounds);
    double writes = (double) pages * rounds;
    return new Outcome(
        1 + (drive.info().count(Counter.WRITE_BACK_PAGES) - before) / writes, losses / writes);
  }

  /** Returns how many reads failed. Such a page is written again, as from a backup. */
  private long work(SimulatedDrive drive, SplittableRandom random, int pages, int rounds)
      throws IOException {
    int firstWritten = scenario == TeccScenario.OVERWRITTEN ? 0 : pages;
    Duration between = TeccScenario.WRITE_INTERVAL.dividedBy(pages);
    long losses = 0;
    for (long write = 0; write < (long) pages * rounds; write++) {
      drive.write(firstWritten + random.nextInt(pages));
      drive.age(between);
      for (int read = 0; read < readsPerWrite; read++) {
        int page = random.nextInt(pages);
        if (!drive.read(page)) {
          losses++;
          drive.write(page);
        }
      }
    }
    return losses;
  }
}
