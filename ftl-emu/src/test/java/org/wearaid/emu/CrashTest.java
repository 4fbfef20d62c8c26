package org.wearaid.emu;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.wearaid.block.NoSpaceException;
import org.wearaid.emu.spec.DriveSpec;
import org.wearaid.emu.spec.Preset;
import org.wearaid.emu.spec.Retention;
import org.wearaid.emu.spec.Separation;
import org.wearaid.emu.spec.SpecBuilder;
import org.wearaid.model.amplification.CleaningPolicy;

/** Random work on a drive whose file fails at any write, checked against the flushed versions. */
class CrashTest {
  private static final int PAGES = 256;

  private final VirtualClock clock = new VirtualClock();
  private SplittableRandom random;
  private FaultyMedium medium;
  private Ftl ftl;
  private EmulatedSsd drive;
  private Host host;
  private long lastVersion;

  /** What each page may hold after a crash; the last entry is what it holds now. */
  private final List<List<Long>> allowed = new ArrayList<>();

  static Stream<DriveSpec> drives() {
    Supplier<SpecBuilder> base = () -> Host.tiny(Preset.TLC).peCycles(100_000).wearGap(4);
    return Stream.of(
            base.get().overprovision(0.19),
            base.get().overprovision(0.25).cleaning(CleaningPolicy.FIFO).retention(Retention.SCRUB),
            base.get().overprovision(0.32).separation(Separation.FIXED).teccThreshold(0),
            base.get().overprovision(0.44).retention(Retention.INCREMENTAL),
            base.get().retention(Retention.INCREMENTAL).parities(2).cleaning(CleaningPolicy.FIFO))
        .map(SpecBuilder::build);
  }

  @ParameterizedTest
  @MethodSource("drives")
  void flushedWritesSurviveKillsAndPowerCutsAtAnyMoment(DriveSpec spec) throws IOException {
    start(spec);
    int restored = 0;
    for (int crash = 0; crash < 200; crash++) {
      medium.stopAfter(random.nextInt(600));
      workUntilFailure();
      // A kill leaves the page cache as it is.
      if (random.nextInt(3) > 0) {
        medium.cutPower(random, random.nextInt(5) / 4.0);
      }
      medium.stopAfter(Long.MAX_VALUE);
      open();
      if (crash % 4 == 0 && parityRestoresALostPage()) {
        restored++;
      } else {
        checkEveryPage();
      }
    }
    assertThat(drive.info().count(Counter.CLEANING_PAGES)).isGreaterThan(1000);
    assertThat(restored >= 10)
        .as("%d pages came back from parity", restored)
        .isEqualTo(spec.firmware().parities() > 0);
  }

  /** Destroys a page that parity from before the crash covers, if any, and gets its bytes back. */
  private boolean parityRestoresALostPage() throws IOException {
    int[] covered = IntStream.range(0, PAGES).filter(ftl::hasParity).toArray();
    if (covered.length == 0) {
      return false;
    }
    long recoveries = ftl.info().count(Counter.PARITY_RECOVERIES);
    drive.inject(new Fault.BadPage((long) covered[random.nextInt(covered.length)] * Host.PAGE));
    checkEveryPage();
    assertThat(drive.info().count(Counter.PARITY_RECOVERIES)).isGreaterThan(recoveries);
    // Or the next crash could undo the repair, and leave its block with two losses.
    host.flush();
    return true;
  }

  @ParameterizedTest
  @MethodSource("drives")
  void aFullFileSystemStopsWritesOnlyForAWhile(DriveSpec spec) throws IOException {
    start(spec);
    for (int round = 0; round < 100; round++) {
      medium.fillUpAfter(random.nextInt(300));
      IOException failure = workUntilFailure();
      for (int page = 0; page < PAGES; page++) {
        assertThat(host.readPage(page)).isEqualTo(Host.content(page, allowed.get(page).getLast()));
      }
      medium.fillUpAfter(Long.MAX_VALUE);
      if (failure instanceof NoSpaceException) {
        host.flush();
      } else {
        assertThatThrownBy(host::flush).hasMessageContaining("failed a flush");
      }
      if (!(failure instanceof NoSpaceException) || random.nextBoolean()) {
        open();
        checkEveryPage();
      }
    }
  }

  private void start(DriveSpec spec) throws IOException {
    random = new SplittableRandom(spec.geometry().superblocks());
    medium = new FaultyMedium(spec);
    open();
    drive.addCycles(90_000);
    host.fill(++lastVersion);
    host.flush();
    for (int page = 0; page < PAGES; page++) {
      allowed.add(new ArrayList<>(List.of(lastVersion)));
    }
  }

  private void open() throws IOException {
    ftl = DriveFile.open(medium, false);
    drive = new EmulatedSsd(ftl, Controller.onCallersThread(ftl, clock));
    host = new Host(drive);
  }

  private IOException workUntilFailure() {
    try {
      while (true) {
        int page = random.nextInt(random.nextInt(4) == 0 ? PAGES : PAGES / 8);
        int choice = random.nextInt(200);
        if (choice < 3) {
          host.flush();
          allowed.forEach(versions -> versions.subList(0, versions.size() - 1).clear());
        } else if (choice < 6) {
          host.discard((long) page * Host.PAGE, Host.PAGE);
          allowed.get(page).add(0L);
        } else if (choice < 12 && drive.info().spec().firmware().retention() != Retention.NONE) {
          clock.advance(Duration.ofDays(8));
        } else {
          host.writePage(page, ++lastVersion);
          allowed.get(page).add(lastVersion);
        }
      }
    } catch (IOException e) {
      assertThat(e).hasMessageMatching("full|stopped|.*failed a flush.*");
      return e;
    }
  }

  private void checkEveryPage() throws IOException {
    for (int index = 0; index < PAGES; index++) {
      int page = index;
      byte[] found = host.readPage(page);
      allowed.get(page).removeIf(version -> !Arrays.equals(found, Host.content(page, version)));
      assertThat(allowed.get(page)).as("versions that page %d matches", page).isNotEmpty();
    }
  }
}
