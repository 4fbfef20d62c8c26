package org.wearaid.array;

import static org.assertj.core.api.Assertions.assertThat;
import static org.wearaid.array.Rig.PAGE;

import java.io.IOException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.wearaid.erasure.Level;

class TrafficTest {
  private static long bytesWritten(Rig rig) {
    return rig.drives.stream().mapToLong(drive -> drive.pagesWritten).sum() * PAGE;
  }

  @ParameterizedTest
  @CsvSource({
    "STRIPE, 0, 0",
    "MIRROR, 0.95, 1",
    "RAID5, 0.33, 0.4",
    "PMDS, 0.45, 0.6",
    "RAID6, 0.95, 1.1"
  })
  void theCausesAddUpToWhatTheDrivesWereGiven(Level level, double leastParity, double mostParity)
      throws IOException {
    Rig rig = new Rig(new World(1), level, 4, Rig.SMALL);
    rig.create(0.5);
    long createdBytes = bytesWritten(rig);
    rig.open();
    byte[] content = rig.fill();
    assertThat(rig.volume.traffic().userBytes()).isEqualTo(content.length);
    assertThat(rig.volume.traffic().cleaningBytes()).isZero();

    rig.churn(content, 3 * content.length / PAGE);
    rig.close();

    Traffic traffic = rig.volume.traffic();
    assertThat(traffic.totalBytes()).isEqualTo(bytesWritten(rig) - createdBytes);
    assertThat(traffic.cleaningBytes()).isPositive();
    assertThat(traffic.repairBytes()).isZero();
    assertThat((double) traffic.parityBytes() / (traffic.totalBytes() - traffic.parityBytes()))
        .isBetween(leastParity, mostParity);
  }

  @Test
  void aRebuildCountsAsRepair() throws IOException {
    Rig rig = Rig.open(Level.RAID5, 4);
    rig.fill();
    rig.world.runFor(3000);
    long before = rig.logPagesWritten();

    rig.volume.replace(1, rig.addDrive(), false);
    rig.awaitRebuilds();

    assertThat(rig.volume.traffic().repairBytes())
        .isPositive()
        .isEqualTo((rig.logPagesWritten() - before) * PAGE);
  }
}
