package org.wearaid.emu.spec;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DriveSpecTest {
  @ParameterizedTest
  @ValueSource(longs = {64L << 20, 100_000_000, 1L << 30, 10_000_000_000L, 1L << 40})
  void defaultsSuitEverySize(long sizeBytes) {
    Geometry geometry =
        DriveSpec.builder(sizeBytes, Preset.TLC)
            .retention(Retention.INCREMENTAL)
            .parities(2)
            .build()
            .geometry();
    assertThat(geometry.sizeBytes()).isEqualTo(sizeBytes);
    assertThat(geometry.overprovision()).isCloseTo(0.07, within(0.004));
    assertThat(geometry.chips()).isGreaterThan(1);
  }

  @Test
  void tooLittleRoomNamesAnOverprovisioningThatWorks() {
    SpecBuilder spec = DriveSpec.builder(64 << 20, Preset.MLC);
    assertThatThrownBy(spec.overprovision(0)::build).hasMessageContaining("to 3%");
    assertThat(spec.overprovision(0.03).build().geometry().superblocks()).isEqualTo(132);
  }

  @Test
  void impossibleValuesAreNamed() {
    assertRefused(spec -> spec.chips(0), "chips");
    assertRefused(spec -> spec.pagesPerBlock(0), "pages");
    assertRefused(spec -> spec.overprovision(1e12), "2 TiB");
    assertRefused(spec -> spec.overprovision(Double.NaN), "over-provisioning");
    assertRefused(spec -> spec.peCycles(0), "P/E cycles");
    assertRefused(spec -> spec.spareBlocks(-1), "spare");
    assertRefused(spec -> spec.teccThreshold(1.5), "threshold");
    assertRefused(spec -> spec.parities(1), "incremental");
    assertRefused(spec -> spec.readMicros(-1), "latency");
    assertRefused(spec -> spec.retention(Retention.INCREMENTAL).pagesPerBlock(512), "256 pages");
    assertRefused(_ -> DriveSpec.builder(0, Preset.SLC), "4 KiB");
  }

  private static void assertRefused(UnaryOperator<SpecBuilder> change, String message) {
    assertThatThrownBy(change.apply(DriveSpec.builder(1 << 30, Preset.MLC))::build)
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining(message);
  }

  @Test
  void slcRetainsNoWorseThanMlcAtAnyShareOfLife() {
    DriveSpec slc = DriveSpec.builder(64 << 20, Preset.SLC).build();
    DriveSpec mlc = DriveSpec.builder(64 << 20, Preset.MLC).build();
    for (int percent = 0; percent <= 110; percent += 10) {
      assertThat(slc.safePeriod().days(slc.cells().peCycles() * percent / 100.0))
          .isGreaterThanOrEqualTo(mlc.safePeriod().days(mlc.cells().peCycles() * percent / 100.0));
    }
  }
}
