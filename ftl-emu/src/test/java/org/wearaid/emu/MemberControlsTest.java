package org.wearaid.emu;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertTimeoutPreemptively;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.wearaid.block.linux.Access;
import org.wearaid.emu.spec.Preset;

/** What an array's daemon asks of a drive beyond its requests. */
class MemberControlsTest {
  private static long writeBacksOfReadingAll(EmulatedSsd ssd) throws IOException {
    long before = ssd.info().count(Counter.WRITE_BACK_PAGES);
    assertThat(new Host(ssd).unreadablePages(1)).isEmpty();
    return ssd.info().count(Counter.WRITE_BACK_PAGES) - before;
  }

  @Test
  void anOverriddenTeccThresholdActsAtOnceAndCanBeTakenBack() throws IOException {
    try (EmulatedSsd ssd =
        EmulatedSsd.inMemory(Host.tiny(Preset.TLC).build(), new VirtualClock())) {
      ssd.addCycles(1500);
      new Host(ssd).fill(1);
      ssd.age(Duration.ofDays(80));
      assertThat(writeBacksOfReadingAll(ssd)).isZero();
      ssd.overrideTeccThreshold(0.0);
      assertThat(writeBacksOfReadingAll(ssd)).isGreaterThan(50);
      ssd.overrideTeccThreshold(null);
      ssd.age(Duration.ofDays(80));
      assertThat(writeBacksOfReadingAll(ssd)).isZero();
    }
  }

  @Test
  void aDriveWithoutErasedFlashWearsFromItsFirstWritesAndSaysSoUnasked(@TempDir Path folder)
      throws IOException {
    Path file = folder.resolve("ssd");
    EmulatedSsd.create(file, Host.tiny(Preset.MLC).build());
    try (EmulatedSsd ssd = EmulatedSsd.open(file, Access.READ_WRITE, Timing.STOPPED)) {
      ssd.useUpErasedFlash();
      assertThat(ssd.wearReading().lifeUsed()).isZero();
    }
    try (EmulatedSsd ssd = EmulatedSsd.open(file, Access.READ_WRITE, Timing.STOPPED)) {
      new Host(ssd).writePage(0, 1);
      assertTimeoutPreemptively(
          Duration.ofMinutes(1),
          () -> {
            while (ssd.wearReading().lifeUsed() == 0) {
              Thread.sleep(10);
            }
          });
      new Host(ssd).fill(2);
      new Host(ssd).fill(1);
      assertThat(writeBacksOfReadingAll(ssd)).isZero();
    }
  }
}
