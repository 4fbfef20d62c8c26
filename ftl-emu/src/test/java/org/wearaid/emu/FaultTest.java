package org.wearaid.emu;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.wearaid.emu.spec.DriveSpec;
import org.wearaid.emu.spec.Preset;
import org.wearaid.emu.spec.Retention;
import org.wearaid.emu.spec.SpecBuilder;

/** Bad pages, blocks and chips, and what vertical parity makes of them. */
class FaultTest {
  private final VirtualClock clock = new VirtualClock();
  private Ftl ftl;
  private EmulatedSsd drive;
  private Host host;

  private void start(SpecBuilder spec) throws IOException {
    drive = EmulatedSsd.inMemory(spec.build(), clock);
    host = new Host(drive);
    host.fill(1);
  }

  /** Two chips of 128-page blocks, with a safe period of 193 days. Even pages share a block. */
  private void startWorn(Retention retention, int parities) throws IOException {
    start(
        DriveSpec.builder(1008 * Host.PAGE, Preset.TLC)
            .peCycles(10_000)
            .chips(2)
            .pagesPerBlock(128)
            .overprovision(1.5)
            .retention(retention)
            .parities(parities));
    drive.addCycles(3000);
  }

  private void destroy(int... pages) throws IOException {
    for (int page : pages) {
      drive.inject(new Fault.BadPage((long) page * Host.PAGE));
    }
  }

  private long count(Counter counter) {
    return drive.info().count(counter);
  }

  @Test
  void aPageLostInAnOldBlockComesBackFromVerticalParity() throws IOException {
    startWorn(Retention.INCREMENTAL, 1);
    clock.advance(Duration.ofDays(190));
    assertThat(count(Counter.PARITY_PAGES)).isZero();
    clock.advance(Duration.ofDays(10));
    assertThat(count(Counter.PARITY_PAGES)).isEqualTo(8);
    destroy(40, 41, 1007);
    assertThat(host.unreadablePages(1)).isEmpty();
    assertThat(count(Counter.PARITY_RECOVERIES)).isEqualTo(3);
    // Page 41 shares a superblock with page 40, and is restored when that is refreshed.
    assertThat(count(Counter.WRITE_BACK_PAGES)).isEqualTo(2);
    assertThat(count(Counter.REFRESH_PAGES)).isEqualTo(254 + 246 - 2);
  }

  @ParameterizedTest
  @CsvSource({"1", "2"})
  void aBlockWhoseParityIsSpentIsRefreshedBeforeItsNextLoss(int losses) throws IOException {
    startWorn(Retention.INCREMENTAL, 1);
    drive.age(Duration.ofDays(200));
    destroy(IntStream.range(0, losses).map(row -> 2 * row).toArray());
    int lost = losses == 1 ? 0 : losses;
    assertThat(host.unreadablePages(1)).hasSize(lost);
    drive.age(Duration.ofDays(200));
    destroy(40);
    assertThat(host.unreadablePages(1)).hasSize(lost).doesNotContain(40);
  }

  private static SpecBuilder oneChipMlc(Retention retention) {
    return DriveSpec.builder(1008 * Host.PAGE, Preset.MLC)
        .chips(1)
        .pagesPerBlock(128)
        .overprovision(1.5)
        .retention(retention);
  }

  /** Goes below the device, whose exceptions would take most of the time. */
  private void retryFirstPage(int tries) throws IOException {
    MemorySegment page = Backing.newPage();
    int failures = 0;
    for (int i = 0; i < tries; i++) {
      failures += ftl.read(0, page) ? 0 : 1;
    }
    assertThat(failures).isEqualTo(tries);
  }

  /** Without parity a retry is one read, not a whole block's, so it takes more of them. */
  @ParameterizedTest
  @CsvSource({"INCREMENTAL, 3000", "NONE, 200000"})
  void retryingABadPageSparesItsNeighbours(Retention retention, int tries) throws IOException {
    open(new FaultyMedium(oneChipMlc(retention).build()), false);
    host.fill(1);
    drive.addCycles(9500);
    drive.age(Duration.ofDays(900));
    destroy(0, 1);
    retryFirstPage(tries);
    assertThat(host.unreadablePages(1)).containsExactly(0, 1);
  }

  @Test
  void retriesSpareTheNeighboursOnAReadOnlyDriveToo() throws IOException {
    FaultyMedium medium = new FaultyMedium(oneChipMlc(Retention.INCREMENTAL).build());
    open(medium, false);
    host.fill(1);
    drive.addCycles(9500);
    drive.age(Duration.ofDays(900));
    destroy(0, 1);
    open(medium, true);
    retryFirstPage(3000);
    assertThat(host.unreadablePages(1)).containsExactly(0, 1);
  }

  private void open(Medium medium, boolean readOnly) throws IOException {
    ftl = DriveFile.open(medium, readOnly);
    drive = new EmulatedSsd(ftl, Controller.onCallersThread(ftl, clock));
    host = new Host(drive);
  }

  @Test
  void aVeryWeakEccReclaimsOncePerThousandReads() throws IOException {
    start(oneChipMlc(Retention.NONE).eccBits(2).teccThreshold(1));
    for (int read = 1; read < 1000; read++) {
      host.readPage(0);
    }
    drive.wear(1);
    assertThat(count(Counter.REFRESH_PAGES)).isZero();
    host.readPage(0);
    assertThat(count(Counter.REFRESH_PAGES)).isEqualTo(128);
  }

  @ParameterizedTest
  @CsvSource({"1, 2", "2, 3"})
  void oneLossMoreThanTheParitiesIsAnError(int parities, int losses) throws IOException {
    startWorn(Retention.INCREMENTAL, parities);
    drive.age(Duration.ofDays(200));
    destroy(IntStream.range(0, losses).map(row -> 2 * row).toArray());
    assertThat(drive.unreadablePages()).isEqualTo(losses);
    assertThat(host.unreadablePages(1)).hasSize(losses);
  }

  @ParameterizedTest
  @CsvSource({"0, 2", "1, 251", "100, 250"})
  void twoParitiesRestoreTwoPagesOfABlock(int first, int second) throws IOException {
    startWorn(Retention.INCREMENTAL, 2);
    drive.age(Duration.ofDays(200));
    destroy(first, second);
    assertThat(drive.unreadablePages()).isZero();
    assertThat(host.unreadablePages(1)).isEmpty();
    assertThat(count(Counter.PARITY_RECOVERIES)).isEqualTo(2);
  }

  @Test
  void theSecondParityAloneRestoresAPage() {
    StripeSums sums = new StripeSums(true);
    MemorySegment page = Backing.newPage();
    MemorySegment q = Backing.newPage();
    for (int skipped : new int[] {-1, 200}) {
      sums.get(1, q);
      sums.clear();
      for (int row = 253; row >= 0; row--) {
        page.copyFrom(MemorySegment.ofArray(Host.content(row, 1)));
        sums.addRow(row == skipped ? null : page);
      }
    }
    sums.addParity(1, q);
    sums.solveWithQ(200, page);
    assertThat(page.toArray(ValueLayout.JAVA_BYTE)).isEqualTo(Host.content(200, 1));
  }

  @Test
  void overwrittenPagesStillServeTheirStripe() throws IOException {
    startWorn(Retention.INCREMENTAL, 1);
    drive.age(Duration.ofDays(200));
    host.writePage(2, 2);
    host.discard(4 * Host.PAGE, Host.PAGE);
    destroy(6);
    assertThat(host.readPage(6)).isEqualTo(Host.content(6, 1));
  }

  @Test
  void aPageLostBeforeItsParityStaysLostAndSpoilsNoOther() throws IOException {
    startWorn(Retention.INCREMENTAL, 1);
    destroy(10);
    drive.age(Duration.ofDays(200));
    destroy(12);
    assertThat(drive.unreadablePages()).isOne();
    assertThat(host.unreadablePages(1)).containsExactly(10);
  }

  @ParameterizedTest
  @CsvSource({"SCRUB, 0, 192, 194", "INCREMENTAL, 1, 1070, 1100", "INCREMENTAL, 2, 1970, 2010"})
  void dataIsRefreshedAtTheEndOfItsPeriod(Retention retention, int parities, int before, int after)
      throws IOException {
    startWorn(retention, parities);
    drive.age(Duration.ofDays(before));
    assertThat(count(Counter.REFRESH_PAGES)).isZero();
    drive.age(Duration.ofDays(after - before));
    // What lands in the open superblock moves again when that one's period ends.
    assertThat(count(Counter.REFRESH_PAGES)).isBetween(1008L, 1024L);
  }

  @ParameterizedTest
  @CsvSource({"NONE, 0, true", "SCRUB, 0, true", "INCREMENTAL, 1, true", "SCRUB, 0, false"})
  void onlyAPoweredDriveWithARetentionPolicyKeepsDataForDecades(
      Retention retention, int parities, boolean powered) throws IOException {
    startWorn(retention, parities);
    if (powered) {
      drive.age(Duration.ofDays(30 * 365));
    } else {
      drive.ageUnpowered(Duration.ofDays(30 * 365));
    }
    assertThat(host.unreadablePages(1).isEmpty()).isEqualTo(powered && retention != Retention.NONE);
  }

  @Test
  void aLostPageFailsThroughCleaningUntilAllOfItIsOverwritten() throws IOException {
    start(Host.tiny(Preset.MLC));
    destroy(5);
    SplittableRandom random = new SplittableRandom(1);
    for (int i = 0; i < 3000; i++) {
      host.writePage(6 + random.nextInt(250), 1);
    }
    assertThat(count(Counter.LOST_PAGES)).isOne();
    assertThat(drive.unreadablePages()).isOne();
    assertThatThrownBy(() -> host.write(5 * Host.PAGE, new byte[512]))
        .hasMessageContaining("cannot correct");
    assertThat(host.unreadablePages(1)).containsExactly(5);
    host.writePage(5, 1);
    assertThat(host.unreadablePages(1)).isEmpty();
  }

  @Test
  void aBadBlockLosesItsPagesAndIsReplaced() throws IOException {
    start(Host.tiny(Preset.MLC));
    drive.inject(new Fault.BadBlock(19 * Host.PAGE));
    assertThat(host.unreadablePages(1)).containsExactly(17, 19, 21, 23, 25, 27, 29, 31);
    for (int version = 2; version < 6; version++) {
      host.fill(version);
      assertThat(host.unreadablePages(version)).isEmpty();
    }
    assertThat(count(Counter.BAD_BLOCKS)).isOne();
    assertThat(drive.info().spareBlocksLeft()).isEqualTo(3);
  }

  @Test
  void aBadChipLosesItsShareAndSoonKillsTheDrive() throws IOException {
    start(Host.tiny(Preset.MLC));
    drive.inject(new Fault.BadChip(1));
    assertThat(host.unreadablePages(1)).hasSize(128).allMatch(page -> page % 2 == 1);
    assertThatThrownBy(() -> host.fill(2)).hasMessageContaining("dead");
    assertThatThrownBy(() -> host.readPage(0)).hasMessageContaining("dead");
    assertThat(drive.info().dead()).isTrue();
  }

  @ParameterizedTest
  @CsvSource({"0", "1", "2"})
  void aFaultHitsTheFlashThatHoldsItsOffsetAndOverwritingCuresIt(int kind) throws IOException {
    start(Host.tiny(Preset.MLC).chips(4).overprovision(1).spareBlocks(16));
    SplittableRandom random = new SplittableRandom(1);
    for (int i = 0; i < 2000; i++) {
      host.writePage(random.nextInt(256), 1);
    }
    long offset = 77 * Host.PAGE + 100;
    FlashAddress target = drive.locate(offset);
    List<Integer> neighbours = new ArrayList<>();
    for (int page = 0; page < 256; page++) {
      FlashAddress at = drive.locate((long) page * Host.PAGE);
      boolean sameChip = at.chip() == target.chip();
      if (List.of(at.equals(target), sameChip && at.block() == target.block(), sameChip)
          .get(kind)) {
        neighbours.add(page);
      }
    }
    List<Fault> faults =
        List.of(new Fault.BadPage(offset), new Fault.BadBlock(offset), new Fault.BadChipAt(offset));
    Hit hit = drive.inject(List.of(faults.get(kind))).getFirst();
    assertThat(hit.address().chip()).isEqualTo(target.chip());
    assertThat(hit.offsetsBytes()).map(at -> (int) (at / Host.PAGE)).isEqualTo(neighbours);
    assertThat(host.unreadablePages(1)).contains(77).isEqualTo(neighbours);
    for (int page : neighbours) {
      host.writePage(page, 1);
    }
    assertThat(host.unreadablePages(1)).isEmpty();
  }

  @Test
  void withOneChipABadBlockTakesConsecutivePages() throws IOException {
    start(Host.tiny(Preset.MLC).chips(1));
    drive.inject(new Fault.BadBlock(19 * Host.PAGE));
    assertThat(host.unreadablePages(1)).containsExactly(16, 17, 18, 19, 20, 21, 22, 23);
  }

  @Test
  void faultsNeedSomethingToHit() throws IOException {
    start(Host.tiny(Preset.MLC));
    host.discard(0, Host.PAGE);
    assertThatThrownBy(() -> destroy(0)).hasMessageContaining("no flash page");
    assertThatThrownBy(() -> destroy(256)).hasMessageContaining("no flash page");
    assertThatThrownBy(() -> drive.inject(new Fault.BadChip(2))).hasMessageContaining("no chip 2");
  }
}
