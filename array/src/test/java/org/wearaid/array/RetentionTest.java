package org.wearaid.array;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.wearaid.array.Rig.PAGE;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.wearaid.array.format.Geometry;
import org.wearaid.erasure.Level;
import org.wearaid.model.error.Ecc;
import org.wearaid.model.error.ErrorModel;
import org.wearaid.model.error.SafePeriod;
import org.wearaid.model.wear.RetentionPolicy;

class RetentionTest {
  private static final Duration MINUTE = Duration.ofMinutes(1);

  private final World world = new World(1);
  private final WornFlash flash = new WornFlash();
  private Rig rig;
  private byte[] content;
  private Duration safe;
  private Duration extended;

  private void fill(RetentionPolicy policy) throws IOException {
    world.gauge = flash;
    rig = Rig.open(world, Level.RAID5, 4);
    rig.volume.configure(settings -> settings.withRetention(policy));
    content = rig.fill();
    rig.awaitRest();
    safe = report().safePeriod();
    extended = report().extendedSafePeriod();
  }

  private RetentionReport report() {
    return rig.volume.retention();
  }

  private void rest(Duration time) {
    flash.livedMillis += time.toMillis();
    rig.awaitRest();
  }

  private long movedBytes() {
    return rig.volume.traffic().cleaningBytes();
  }

  private void restart(boolean crash) throws IOException {
    if (crash) {
      rig.cutPower();
    } else {
      rig.close();
    }
    rig.open();
    rig.awaitRest();
  }

  @Test
  void periodsFollowTheWear() throws IOException {
    fill(RetentionPolicy.NONE);
    double days = SafePeriod.of(ErrorModel.POWER_LAW, new Ecc(8, 8)).days(3000);
    assertThat(safe.toMinutes() / 1440.0).isCloseTo(days, within(0.01));
    assertThat((double) extended.toHours() / safe.toHours()).isCloseTo(10.28, within(0.1));
    flash.lifeUsed = 0.6;
    rig.awaitRest();
    assertThat(report().safePeriod()).isLessThan(safe.dividedBy(2));
  }

  @Test
  void incrementalAddsParityAtTheSafePeriodAndMovesAtTheExtendedOne() throws IOException {
    fill(RetentionPolicy.INCREMENTAL);
    long segmentBytes = (long) rig.geometry.segmentPages(rig.layout) * PAGE;
    long sealed = content.length / segmentBytes;
    rest(safe.minus(MINUTE));
    assertThat(report().verticalParityPages() + movedBytes()).isZero();

    rest(MINUTE);
    assertThat(report().coveredSegments()).isBetween(sealed - 1, sealed);
    assertThat(report().verticalParityPages()).isEqualTo(report().coveredSegments() * 4 * 2);
    assertThat(movedBytes()).isLessThanOrEqualTo(segmentBytes);

    rest(extended.minus(safe).minus(MINUTE.multipliedBy(2)));
    assertThat(movedBytes()).isLessThanOrEqualTo(3 * segmentBytes);
    rest(MINUTE.multipliedBy(2));
    assertThat(movedBytes()).isGreaterThanOrEqualTo(content.length);
    assertThat(report().verticalParityPages()).isZero();
    assertThat(report().oldestData()).isLessThan(MINUTE.multipliedBy(5));
    assertThat(rig.readAll()).isEqualTo(content);
  }

  /** Whatever was on the drives before the refresh may fade, metadata and open segments too. */
  @Test
  @SuppressWarnings("ReferenceEquality") // A page that was written again is another array.
  void afterARefreshNothingOldIsNeeded() throws IOException {
    fill(RetentionPolicy.SCRUB);
    restart(false);
    List<List<byte[]>> before = rig.drives.stream().map(this::logPages).toList();
    rest(safe);
    assertThat(report().refreshedSegments()).isPositive();
    assertThat(report().verticalParityPages()).isZero();
    rig.close();

    for (int slot = 0; slot < rig.drives.size(); slot++) {
      List<byte[]> now = logPages(rig.drives.get(slot));
      for (int page = 0; page < now.size(); page++) {
        if (now.get(page) == before.get(slot).get(page)) {
          new Decay(rig).scramble(new Decay.Cell(slot, rig.geometry.logOffsetPages() + page));
        }
      }
    }
    rig.open();
    assertThat(rig.readAll()).isEqualTo(content);
  }

  /** A page that has been written since is another array. */
  private List<byte[]> logPages(SimulatedDrive drive) {
    Geometry geometry = rig.geometry;
    return LongStream.range(
            geometry.logOffsetPages(), geometry.memberPage(geometry.segmentCount(), 0))
        .mapToObj(drive.store::read)
        .toList();
  }

  @Test
  void nothingIsDoneUnderNoPolicy() throws IOException {
    fill(RetentionPolicy.NONE);
    long written = rig.logPagesWritten();
    rest(extended.multipliedBy(2));
    assertThat(rig.logPagesWritten()).isEqualTo(written);
  }

  @Test
  void unknownWearGivesNoPeriodUntilTheOperatorNamesAnEndurance() throws IOException {
    rig = Rig.open(world, Level.RAID5, 4);
    for (int round = 0; round < 3; round++) {
      rig.fill();
    }
    long movedBefore = movedBytes();
    world.skip(Duration.ofDays(36_500));
    rig.awaitRest();
    assertThat(report().safePeriod()).isNull();
    assertThat(movedBytes()).isEqualTo(movedBefore);

    rig.volume.configure(
        settings -> settings.withEnduranceBytes(64L << 20).withRetention(RetentionPolicy.SCRUB));
    rig.awaitRest();
    assertThat(report().refreshedSegments()).isPositive();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void agesAndParitySurviveARestart(boolean crash) throws IOException {
    fill(RetentionPolicy.INCREMENTAL);
    rest(safe.dividedBy(2));
    restart(crash);
    assertThat(report().oldestData()).isCloseTo(safe.dividedBy(2), MINUTE);
    assertThat(report().verticalParityPages()).isZero();

    rest(safe.dividedBy(2));
    long pages = report().verticalParityPages();
    assertThat(pages).isPositive();
    restart(crash);
    assertThat(report().verticalParityPages()).isEqualTo(pages);
    assertThat(report().coveredSegments()).isZero();

    rig.close();
    rig.open(rig.without(), OpenMode.READ_ONLY);
    rig.awaitRest();
    assertThat(report().verticalParityPages()).isEqualTo(pages);
  }

  @ParameterizedTest
  @CsvSource({"3650, false", "3650, true", "-3650, false", "-3650, true"})
  void dateThatJumpsWhileItRunsChangesNoAge(int days, boolean crash) throws IOException {
    rig = Rig.open(world, Level.RAID5, 4);
    rig.volume.configure(settings -> settings.withScrubInterval(null));
    rig.fill();
    rig.awaitRest();
    world.skip(Duration.ofDays(10));
    world.dateShiftMillis = Duration.ofDays(days).toMillis();
    rig.awaitRest();
    assertThat(report().oldestData()).isCloseTo(Duration.ofDays(10), MINUTE);

    world.skip(Duration.ofDays(5));
    restart(crash);
    assertThat(report().oldestData()).isCloseTo(Duration.ofDays(15), MINUTE);
  }

  @Test
  void timeWhileStoppedCountsEvenIfTheDateIsWrongAtFirst() throws IOException {
    rig = Rig.open(world, Level.RAID5, 4);
    rig.fill();
    rig.close();
    world.skip(Duration.ofDays(100));
    world.dateShiftMillis = -Duration.ofDays(3650).toMillis();
    rig.open();
    rig.awaitRest();
    assertThat(report().oldestData()).isLessThan(MINUTE);

    world.dateShiftMillis = 0;
    rig.awaitRest();
    assertThat(report().oldestData()).isCloseTo(Duration.ofDays(100), MINUTE);
  }

  @Test
  void rebuiltMemberCountsFromItsRebuild() throws IOException {
    flash.lifeUsed = 0;
    fill(RetentionPolicy.SCRUB);
    rest(Duration.ofDays(1000));
    rig.close();
    world.gauge = path -> path.equals("drive4") ? new WornFlash().read(path) : flash.read(path);
    rig.open();
    rig.volume.replace(0, rig.addDrive(), false);
    rig.awaitRebuilds();
    rig.awaitRest();
    assertThat(report().refreshedSegments()).isZero();
    rest(report().safePeriod().plus(MINUTE));
    assertThat(report().refreshedSegments()).isPositive();
  }

  @Test
  void writersGetOnWhileAFullVolumeIsRefreshed() throws IOException {
    fill(RetentionPolicy.SCRUB);
    for (int round = 0; round < 20; round++) {
      flash.livedMillis += safe.toMillis();
      world.runFor(100);
      rig.churn(content, 200);
    }
    assertThat(report().refreshedSegments()).isPositive();
    restart(false);
    assertThat(rig.readAll()).isEqualTo(content);
  }

  @Test
  void lostPageIsLeftInPlaceAndNotTriedOverAndOver() throws IOException {
    fill(RetentionPolicy.SCRUB);
    Decay decay = new Decay(rig);
    decay.scrambleRow(decay.find(content, 5).page());
    flash.livedMillis += safe.toMillis();
    world.runFor(10_000);
    assertThat(rig.volume.status().lostPages()).isEqualTo(3);
    assertThat(report().dueSegments()).isOne();

    long pagesRead = rig.drives.getFirst().pagesRead;
    world.runFor(30_000);
    long whileDue = rig.drives.getFirst().pagesRead - pagesRead;
    rig.volume.configure(settings -> settings.withRetention(RetentionPolicy.NONE));
    pagesRead = rig.drives.getFirst().pagesRead;
    world.runFor(30_000);
    assertThat(whileDue)
        .isCloseTo(rig.drives.getFirst().pagesRead - pagesRead, withinPercentage(25));
  }

  @Test
  void unreadablePageIsRepairedAtOnceAndItsSegmentRewrittenAtTheThreshold() throws IOException {
    fill(RetentionPolicy.NONE);
    rig.volume.configure(settings -> settings.withRewriteThreshold(3));
    Decay decay = new Decay(rig);
    for (int page = 0; page < 4; page++) {
      assertThat(movedBytes() + report().rewrittenSegments()).isZero();
      // A page that is silently wrong says nothing about the age of its neighbours.
      Decay.Cell cell = decay.find(content, page);
      decay.spoil(cell, page != 1);
      rig.read((long) page * PAGE, PAGE);
      rig.awaitRest();
      assertThat(rig.drives.get(cell.slot()).unreadablePages).isEmpty();
      if (page == 1) {
        restart(false);
      }
    }
    assertThat(report().rewrittenSegments()).isOne();
    assertThat(movedBytes()).isEqualTo((long) rig.geometry.segmentPages(rig.layout) * PAGE);
    assertThat(rig.readAll()).isEqualTo(content);
  }
}
