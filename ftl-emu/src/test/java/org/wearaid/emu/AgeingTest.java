package org.wearaid.emu;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.wearaid.emu.spec.Preset;
import org.wearaid.emu.spec.Retention;
import org.wearaid.emu.spec.SpecBuilder;

/** Wear and time that are added on purpose. */
class AgeingTest {
  private static EmulatedSsd filled(SpecBuilder spec) throws IOException {
    EmulatedSsd drive = EmulatedSsd.inMemory(spec.build(), new VirtualClock());
    new Host(drive).fill(1);
    return drive;
  }

  /** Twenty years are safe on new flash, and far too long on worn flash. */
  private static EmulatedSsd old(Retention retention) throws IOException {
    EmulatedSsd drive = filled(Host.tiny(Preset.TLC).overprovision(1.5).retention(retention));
    drive.age(Duration.ofDays(20 * 365));
    assertThat(drive.info().count(Counter.REFRESH_PAGES)).isZero();
    return drive;
  }

  @ParameterizedTest
  @CsvSource({"SCRUB, false", "INCREMENTAL, true"})
  void retentionKeepsOldDataThroughWearThatWouldDestroyItAtOneStroke(
      Retention retention, boolean parity) throws IOException {
    EmulatedSsd struck = old(retention);
    struck.addCycles(2900);
    assertThat(new Host(struck).unreadablePages(1)).hasSizeGreaterThan(200);

    EmulatedSsd worn = old(retention);
    worn.wear(2900);
    assertThat(worn.info().wear().minCycles()).isBetween(2900, 2901);
    assertThat(worn.info().age()).isEqualTo(Duration.ofDays(20 * 365));
    assertThat(worn.info().count(Counter.PARITY_PAGES) > 0).isEqualTo(parity);
    assertThat(worn.info().count(Counter.REFRESH_PAGES)).isBetween(256L, 300L);
    assertThat(new Host(worn).unreadablePages(1)).isEmpty();
    assertThat(worn.info().count(Counter.UNCORRECTABLE_READS)).isZero();
  }

  @ParameterizedTest
  @CsvSource({"SCRUB", "INCREMENTAL"})
  void evenOneStepThatPassesBothSafePeriodsLosesNothing(Retention retention) throws IOException {
    EmulatedSsd drive =
        filled(
            Host.tiny(Preset.TLC).overprovision(1.5).retention(retention).curveCycles(1_000_000));
    drive.age(Duration.ofDays(20 * 365));
    drive.wear(30);
    assertThat(new Host(drive).unreadablePages(1)).isEmpty();
  }

  @Test
  void wearThatLeavesDataSafeMovesNothing() throws IOException {
    EmulatedSsd drive = old(Retention.SCRUB);
    drive.wear(50);
    assertThat(drive.info().flashBytesWritten()).isEqualTo(256 * Host.PAGE);
  }

  @ParameterizedTest
  @CsvSource({"true", "false"})
  void readReclaimKeepsAheadOfWear(boolean reclaim) throws IOException {
    EmulatedSsd drive = filled(Host.tiny(Preset.MLC).curveCycles(30_000).readReclaim(reclaim));
    Host host = new Host(drive);
    for (int i = 0; i < 20_000; i++) {
      host.readPage(0);
    }
    drive.wear(8500);
    assertThat(host.unreadablePages(1)).hasSize(reclaim ? 0 : 8);
  }

  @Test
  void unreadablePagesAreCountedWithoutATrace() throws IOException {
    EmulatedSsd drive = old(Retention.NONE);
    drive.wear(1300);
    DriveInfo before = drive.info();
    int counted = drive.unreadablePages();
    assertThat(drive.info()).isEqualTo(before);
    assertThat(counted).isBetween(10, 246);
    assertThat(new Host(drive).unreadablePages(1)).hasSize(counted);
  }

  @Test
  void wearPastTheEnduranceKills() throws IOException {
    EmulatedSsd drive = old(Retention.SCRUB);
    assertThatThrownBy(() -> drive.wear(Integer.MAX_VALUE)).hasMessageContaining("give fewer");
    assertThat(drive.info().lifeUsed()).isZero();
    drive.wear(900_000_000);
    assertThat(drive.info().dead()).isTrue();
    assertThat(drive.unreadablePages()).isEqualTo(256);
  }

  @Test
  void ageingInPiecesEndsAsAgeingAtOnceDoes() throws IOException {
    Ageing ageing = new Ageing(1500, Duration.ofDays(2000), true);
    EmulatedSsd whole = old(Retention.INCREMENTAL);
    assertThat(whole.age(ageing, () -> false).isEmpty()).isTrue();
    EmulatedSsd paused = old(Retention.INCREMENTAL);
    int pieces = 0;
    for (Ageing left = ageing; !left.isEmpty(); pieces++) {
      left = paused.age(left, () -> true);
    }
    assertThat(pieces).isGreaterThan(100);
    assertThat(paused.info()).isEqualTo(whole.info());
  }
}
