package org.wearaid.sim.experiment;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import org.wearaid.emu.Counter;
import org.wearaid.emu.DriveInfo;
import org.wearaid.emu.SimulatedDrive;
import org.wearaid.emu.spec.DriveSpec;
import org.wearaid.emu.spec.Retention;
import org.wearaid.emu.spec.Separation;
import org.wearaid.model.amplification.CleaningPolicy;
import org.wearaid.model.amplification.RefreshCost;
import org.wearaid.model.amplification.Skew;
import org.wearaid.model.error.Ecc;
import org.wearaid.model.error.ErrorModel;
import org.wearaid.model.error.SafePeriod;

/**
 * Scrubbing against incremental redundancy as a drive wears: Park, Figures 9 to 13.
 *
 * <p>The drive is the paper's but for its size, and it finds the hot pages for itself.
 *
 * @param parities those of incremental redundancy; the paper has one
 */
public record RetentionExperiment(long sizeBytes, int parities, long seed) {
  private static final double OVERPROVISION = 0.25;
  private static final int PAGES_PER_BLOCK = 128;
  private static final Ecc ECC = new Ecc(8, 8);
  private static final int CYCLES_PER_STEP = 1000;
  private static final int STEPS = 10;

  // Lengths of the phases, in writes of the whole drive.
  private static final int WARM_UP = 10;
  private static final int SETTLE = 2;
  private static final int MEASURE = 3;

  /** The workloads of Figures 9, 10 and 11. */
  public static final List<Skew> WORKLOADS =
      List.of(Skew.UNIFORM, new Skew(0.2, 0.8), new Skew(0.1, 0.9));

  /**
   * One drive's life.
   *
   * @param writesPerDay host writes a day as a share of the drive
   */
  public record Setup(Skew skew, double writesPerDay, Retention retention, Separation separation) {}

  /**
   * The steady state at one wear.
   *
   * @param hotShare the share of the over-provisioning in use by the hot area; likewise cold
   */
  public record Point(
      int peCycles, double simulated, double analysis, double hotShare, double coldShare) {}

  /**
   * One drive's results.
   *
   * @param lostPages pages that could not be read when they had to move, over the whole life
   * @param unreadablePages pages that failed when the host read them all at the end
   */
  public record Curve(Setup setup, List<Point> points, long lostPages, long unreadablePages) {
    /** A curve in whose final read no page failed. */
    public Curve(Setup setup, List<Point> points, long lostPages) {
      this(setup, points, lostPages, 0);
    }
  }

  public RetentionExperiment {
    if (sizeBytes < 64 << 20) {
      throw new IllegalArgumentException("the simulated drive needs at least 64 MiB");
    }
    if (parities < 1 || parities > 2) {
      throw new IllegalArgumentException("incremental redundancy takes 1 or 2 parities");
    }
  }

  /** Runs every curve of the five figures. */
  public List<Curve> run(Progress progress) throws IOException {
    List<Setup> setups = setups();
    List<Curve> curves = new ArrayList<>();
    for (Setup setup : setups) {
      progress.at(curves.size(), setups.size());
      curves.add(run(setup));
    }
    progress.at(curves.size(), setups.size());
    return curves;
  }

  private static List<Setup> setups() {
    List<Setup> setups = new ArrayList<>();
    for (Skew skew : WORKLOADS) {
      Separation separation = skew.equals(Skew.UNIFORM) ? Separation.OFF : Separation.TUNED;
      for (double writesPerDay : new double[] {0.01, 0.005, 0.0025}) {
        setups.add(new Setup(skew, writesPerDay, Retention.SCRUB, separation));
        setups.add(new Setup(skew, writesPerDay, Retention.INCREMENTAL, separation));
      }
    }
    // Figures 12 and 13 set these beside their tuned twins.
    Skew skew = WORKLOADS.get(1);
    setups.add(new Setup(skew, 0.01, Retention.SCRUB, Separation.FIXED));
    setups.add(new Setup(skew, 0.005, Retention.SCRUB, Separation.FIXED));
    setups.add(new Setup(skew, 0.005, Retention.INCREMENTAL, Separation.FIXED));
    setups.add(new Setup(skew, 0.0025, Retention.INCREMENTAL, Separation.FIXED));
    return setups;
  }

  /** Wears one drive in steps, and measures it at each. */
  Curve run(Setup setup) throws IOException {
    SimulatedDrive drive = new SimulatedDrive(spec(setup));
    SplittableRandom random = new SplittableRandom(seed);
    for (int page = 0; page < drive.pageCount(); page++) {
      drive.write(page);
    }
    write(drive, setup, random, WARM_UP * (long) drive.pageCount());
    List<Point> points = new ArrayList<>();
    for (int step = 1; step <= STEPS; step++) {
      int cycles = step * CYCLES_PER_STEP;
      drive.addCycles(Math.max(0, cycles - (int) drive.info().wear().meanCycles()));
      write(drive, setup, random, SETTLE * (long) drive.pageCount());
      points.add(measure(drive, setup, random, cycles));
    }
    long unreadablePages = failedReads(drive);
    return new Curve(setup, points, drive.info().count(Counter.LOST_PAGES), unreadablePages);
  }

  /** Reads every page, which finds losses that no move has come upon. */
  static long failedReads(SimulatedDrive drive) throws IOException {
    long failed = 0;
    for (int page = 0; page < drive.pageCount(); page++) {
      failed += drive.read(page) ? 0 : 1;
    }
    return failed;
  }

  private Point measure(SimulatedDrive drive, Setup setup, SplittableRandom random, int cycles)
      throws IOException {
    int samples = 64;
    double hotShare = 0;
    double coldShare = 0;
    DriveInfo before = drive.info();
    for (int sample = 0; sample < samples; sample++) {
      write(drive, setup, random, MEASURE * (long) drive.pageCount() / samples);
      hotShare += drive.hotOverprovisionShare() / samples;
      coldShare += drive.coldOverprovisionShare() / samples;
    }
    DriveInfo after = drive.info();
    double simulated =
        (double) (after.flashBytesWritten() - before.flashBytesWritten())
            / (after.count(Counter.HOST_BYTES_WRITTEN) - before.count(Counter.HOST_BYTES_WRITTEN));
    // The run itself wears the drive a little, so the formula gets the wear that was measured.
    double wear = (before.wear().meanCycles() + after.wear().meanCycles()) / 2;
    return new Point(cycles, simulated, analysis(setup, wear), hotShare, coldShare);
  }

  private static void write(SimulatedDrive drive, Setup setup, SplittableRandom random, long writes)
      throws IOException {
    int pages = drive.pageCount();
    int hotPages = (int) (pages * setup.skew().hotData());
    double hotWrites = setup.skew().hotWrites();
    Duration between =
        Duration.ofMillis(
            Math.round(Duration.ofDays(1).toMillis() / (setup.writesPerDay() * pages)));
    for (long i = 0; i < writes; i++) {
      boolean hot = random.nextDouble() < hotWrites;
      drive.write(hot ? random.nextInt(hotPages) : random.nextInt(hotPages, pages));
      drive.age(between);
    }
  }

  private double analysis(Setup setup, double cycles) {
    int used = paritiesOf(setup);
    RefreshCost cost =
        new RefreshCost(
            OVERPROVISION,
            setup.writesPerDay(),
            SafePeriod.of(ErrorModel.POWER_LAW, ECC).days(cycles),
            SafePeriod.extended(ErrorModel.POWER_LAW, ECC, PAGES_PER_BLOCK, used).days(cycles),
            (double) used / (PAGES_PER_BLOCK - used));
    return setup.separation() == Separation.OFF
        ? cost.uniform()
        : cost.separated(setup.skew(), setup.separation() == Separation.TUNED).amplification();
  }

  private int paritiesOf(Setup setup) {
    return setup.retention() == Retention.INCREMENTAL ? parities : 0;
  }

  private DriveSpec spec(Setup setup) {
    return Immortal.drive(sizeBytes, ErrorModel.POWER_LAW, ECC, seed)
        .overprovision(OVERPROVISION)
        .chips(1)
        .pagesPerBlock(PAGES_PER_BLOCK)
        .cleaning(CleaningPolicy.FIFO)
        .retention(setup.retention())
        .parities(paritiesOf(setup))
        .separation(setup.separation())
        .build();
  }
}
