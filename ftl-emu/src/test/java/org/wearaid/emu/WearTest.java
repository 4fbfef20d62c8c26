package org.wearaid.emu;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.util.SplittableRandom;
import java.util.function.IntSupplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.wearaid.emu.spec.DriveSpec;
import org.wearaid.emu.spec.Preset;
import org.wearaid.emu.spec.Retention;
import org.wearaid.emu.spec.Separation;
import org.wearaid.emu.spec.SpecBuilder;
import org.wearaid.model.amplification.CleaningCost;
import org.wearaid.model.amplification.CleaningPolicy;
import org.wearaid.model.amplification.Skew;

/** Cleaning, wear levelling and death, on the drive without payloads. */
class WearTest {
  private static final int PAGES = 65_536;

  private final SplittableRandom random = new SplittableRandom(1);
  private int next;

  private static SpecBuilder spec() {
    return DriveSpec.builder((long) PAGES * Host.PAGE, Preset.MLC).overprovision(0.25);
  }

  private SimulatedDrive filled(SpecBuilder spec) throws IOException {
    SimulatedDrive drive = new SimulatedDrive(spec.build());
    write(drive, 1, () -> next++);
    return drive;
  }

  /** Returns the write amplification. */
  private static double write(SimulatedDrive drive, int driveWrites, IntSupplier pages)
      throws IOException {
    long before = drive.info().flashBytesWritten();
    long writes = (long) driveWrites * drive.pageCount();
    for (long i = 0; i < writes; i++) {
      drive.write(pages.getAsInt());
    }
    return (double) (drive.info().flashBytesWritten() - before) / Host.PAGE / writes;
  }

  private double steadyAmplification(SpecBuilder spec, IntSupplier pages) throws IOException {
    next = 0;
    SimulatedDrive drive = filled(spec);
    write(drive, 12, pages);
    return write(drive, 4, pages);
  }

  private int skewed() {
    int hot = PAGES / 5;
    return random.nextInt(5) < 4 ? random.nextInt(hot) : random.nextInt(hot, PAGES);
  }

  @ParameterizedTest
  @CsvSource({"GREEDY, 2.65", "FIFO, 2.69"})
  void uniformWritesCostWhatIsPublishedAndSequentialOnesNothing(
      CleaningPolicy policy, double published) throws IOException {
    assertThat(steadyAmplification(spec().cleaning(policy), () -> random.nextInt(PAGES)))
        .isCloseTo(published, withinPercentage(3));
    assertThat(steadyAmplification(spec().cleaning(policy), () -> next++ % PAGES)).isOne();
  }

  @Test
  void skewedWritesCostWhatTheModelSaysMixedAndApart() throws IOException {
    SpecBuilder spec = spec().cleaning(CleaningPolicy.FIFO).chips(1).pagesPerBlock(64);
    CleaningCost model = new CleaningCost(CleaningPolicy.FIFO, 64);
    Skew skew = new Skew(0.2, 0.8);
    assertThat(steadyAmplification(spec, this::skewed))
        .isCloseTo(model.mixed(0.25, skew), withinPercentage(3));
    assertThat(steadyAmplification(spec.separation(Separation.TUNED), this::skewed))
        .isCloseTo(model.separated(0.25, skew), withinPercentage(3));
  }

  @Test
  void trimmedSpaceActsAsOverprovisioning() throws IOException {
    SimulatedDrive drive = filled(spec());
    for (int page = PAGES / 2; page < PAGES; page++) {
      drive.trim(page);
    }
    write(drive, 2, () -> random.nextInt(PAGES / 2));
    assertThat(write(drive, 2, () -> random.nextInt(PAGES / 2)))
        .isCloseTo(new CleaningCost(CleaningPolicy.GREEDY, 256).uniform(1.5), withinPercentage(2));
  }

  @Test
  void hotBlocksTakeDataInTheirReservedPages() throws IOException {
    SimulatedDrive drive = filled(Host.tiny(Preset.TLC).retention(Retention.INCREMENTAL));
    write(drive, 100, () -> random.nextInt(16));
    DriveInfo info = drive.info();
    double pagesPerErase =
        (double) info.flashBytesWritten() / Host.PAGE / info.count(Counter.BLOCK_ERASES);
    assertThat(pagesPerErase).isCloseTo(8, within(0.2));
  }

  @ParameterizedTest
  @EnumSource(Separation.class)
  void wearLevellingLetsAMostlyStillDriveReachItsRatedLife(Separation separation)
      throws IOException {
    SpecBuilder spec = DriveSpec.builder(16 << 20, Preset.MLC).peCycles(200).separation(separation);
    DriveInfo levelled = writeToDeath(spec);
    assertThat(levelled.lifeUsed()).isBetween(0.98, 1.03);
    assertThat(levelled.wear().maxCycles()).isLessThan(210);
    assertThat(levelled.spareBlocksLeft()).isZero();
    assertThat(levelled.count(Counter.BAD_BLOCKS))
        .isEqualTo(levelled.spec().geometry().spareBlocks() + 1);
    assertThat(writeToDeath(spec.wearGap(0)).lifeUsed()).isLessThan(0.3);
  }

  private DriveInfo writeToDeath(SpecBuilder spec) throws IOException {
    next = 0;
    SimulatedDrive drive = filled(spec);
    assertThatThrownBy(() -> write(drive, 1000, () -> random.nextInt(drive.pageCount() / 10)))
        .hasMessageContaining("dead");
    return drive.info();
  }

  @Test
  void addedCyclesKillADriveOnlyPastItsEndurance() {
    SimulatedDrive drive = new SimulatedDrive(spec().build());
    drive.addCycles(10_000);
    assertThat(drive.info().dead()).isFalse();
    drive.addCycles(500);
    assertThat(drive.info().dead()).isTrue();
  }
}
