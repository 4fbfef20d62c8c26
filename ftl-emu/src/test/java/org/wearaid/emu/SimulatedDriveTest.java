package org.wearaid.emu;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.wearaid.emu.spec.DriveSpec;
import org.wearaid.emu.spec.Preset;
import org.wearaid.emu.spec.Retention;
import org.wearaid.emu.spec.Separation;
import org.wearaid.model.amplification.CleaningPolicy;

/** The drive without payloads moves pages in runs, and the one with payloads singly. */
class SimulatedDriveTest {
  @ParameterizedTest
  @CsvSource({
    "TLC, NONE, GREEDY, 2000",
    "TLC, INCREMENTAL, FIFO, 2000",
    "MLC, SCRUB, GREEDY, 9000"
  })
  void itCountsAndLosesExactlyWhatADriveWithPayloadsDoes(
      Preset preset, Retention retention, CleaningPolicy cleaning, int cycles) throws IOException {
    DriveSpec spec =
        Host.tiny(preset)
            .chips(3)
            .overprovision(1)
            .cleaning(cleaning)
            .retention(retention)
            .separation(Separation.OFF)
            .build();
    SimulatedDrive simulated = new SimulatedDrive(spec);
    EmulatedSsd real = EmulatedSsd.inMemory(spec, new VirtualClock());
    Host host = new Host(real);
    simulated.addCycles(cycles);
    real.addCycles(cycles);
    SplittableRandom random = new SplittableRandom(1);
    for (int i = 0; i < 4000; i++) {
      int page = i < host.pageCount() ? i : random.nextInt(host.pageCount());
      simulated.write(page);
      host.writePage(page, 1);
      if (i % 500 == 0) {
        simulated.age(Duration.ofDays(2000));
        real.age(Duration.ofDays(2000));
      }
    }
    List<Integer> unreadable = new ArrayList<>();
    for (int page = 0; page < host.pageCount(); page++) {
      if (!simulated.read(page)) {
        unreadable.add(page);
      }
    }
    assertThat(unreadable).isEqualTo(host.unreadablePages(1));
    assertThat(simulated.info()).isEqualTo(real.info());
    assertThat(real.info().count(Counter.CLEANING_PAGES)).isGreaterThan(500);
    assertThat(real.info().count(Counter.CORRECTED_BITS)).isPositive();
    assertThat(real.info().count(Counter.LOST_PAGES) > 0).isEqualTo(retention == Retention.NONE);
  }
}
