package org.wearaid.array;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.wearaid.array.ArrayStatus.State;
import org.wearaid.array.agent.Futures;
import org.wearaid.array.format.Geometry;
import org.wearaid.array.tier.admit.AdmitPolicy;
import org.wearaid.erasure.Level;

/**
 * Requests fail for a while on more members than the level tolerates, and nothing stored is harmed.
 */
class PassingFaultTest {
  private static final int PAGE = Rig.PAGE;

  private Rig rig;
  private byte[] content;

  private void fill(Level level, int members) throws IOException {
    rig = Rig.open(level, members);
    content = rig.fill();
  }

  private void failReads(int memberCount, double share) {
    rig.drives.subList(0, memberCount).forEach(drive -> drive.failRequests(share, 0, 0));
  }

  private void answerAgain() {
    rig.media().forEach(SimulatedDrive::answerAgain);
  }

  /** Overwrites pages with what they hold, so that it does not matter which writes fail. */
  private int rewriteFor(long millis) {
    int failures = 0;
    for (long end = rig.world.nanoTime() + millis * 1_000_000; rig.world.nanoTime() < end; ) {
      try {
        for (int i = 0; i < 40; i++) {
          int at = rig.world.random.nextInt(content.length / PAGE) * PAGE;
          rig.write(at, Arrays.copyOfRange(content, at, at + PAGE));
        }
      } catch (IOException _) {
        failures++;
      }
      rig.world.runFor(200);
    }
    return failures;
  }

  private void assertWholeWithoutARestart() throws IOException {
    rig.world.runUntil(
        () -> rig.volume.status().state() == State.HEALTHY && rig.volume.status().lostPages() == 0);
    rig.churn(content, 2000);
    assertThat(rig.volume.status().problem()).isNull();
    assertThat(Arrays.mismatch(rig.readAll(), content)).isNegative();
    rig.flush();
  }

  @ParameterizedTest
  @CsvSource({"1,200", "1,300000", "0.5,60000", "0.9,60000"})
  void theCleanerGivesNothingUp(double share, long millis) throws IOException {
    fill(Level.RAID5, 4);
    rig.churn(content, 3000);
    failReads(2, share);
    rewriteFor(millis);
    assertThat(share == 1 && rig.hasEvent("label")).isFalse();
    answerAgain();
    assertWholeWithoutARestart();
    assertThat(rig.hasEvent("gives up")).isFalse();
  }

  @Test
  void writersThatTheCleanerHoldsUpGetErrorsAndAStopEnds() throws IOException {
    fill(Level.RAID5, 4);
    rig.churn(content, 3000);
    failReads(4, 1);
    assertThat(rewriteFor(60_000)).isPositive();
    assertThat(rig.volume.status().problem()).contains("the cleaner cannot read");
    rig.close();
    answerAgain();
    rig.open();
    assertWholeWithoutARestart();
  }

  @Test
  void aPageThatAloneFailsForLongIsKeptAndComesBack() throws IOException {
    fill(Level.MIRROR, 2);
    long row = new Decay(rig).find(content, 0).page();
    rig.drives.forEach(drive -> drive.unreadablePages.add(row));
    for (int i = 0; i < 6000; i++) {
      int at = rig.world.random.nextInt(1, content.length / PAGE) * PAGE;
      rig.write(at, Arrays.copyOfRange(content, at, at + PAGE));
      rig.world.runFor(i % 50 == 0 ? 1000 : 0);
    }
    assertThat(rig.hasEvent("keeps their segment")).isTrue();
    assertThat(rig.volume.upkeep().lost()).containsExactly(new Upkeep.Extent(0, PAGE));
    rig.drives.forEach(drive -> drive.unreadablePages.clear());
    assertWholeWithoutARestart();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void damagedPagesAreGivenUpWhenTheirRoomIsNeeded(boolean unreadable) throws IOException {
    fill(Level.MIRROR, 2);
    Decay decay = new Decay(rig);
    for (int page = 0; page < content.length / PAGE; page += 16) {
      long row = decay.find(content, page).page();
      rig.drives.forEach(drive -> drive.spoil(row, 1, unreadable));
    }
    for (int i = 0; i < 8000; i++) {
      int at = (rig.world.random.nextInt(content.length / PAGE) | 1) * PAGE % content.length;
      if (at % (16 * PAGE) != 0) {
        rig.write(at, Arrays.copyOfRange(content, at, at + PAGE));
      }
    }
    assertThat(rig.hasEvent("gives up")).isTrue();
    rig.flush();
    rig.cutPower();
    rig.open();
    for (int at = 0; at < content.length; at += 16 * PAGE) {
      int lost = at;
      assertThatIOException().isThrownBy(() -> rig.read(lost, PAGE));
      rig.write(at, Arrays.copyOfRange(content, at, at + PAGE));
    }
    assertThat(Arrays.mismatch(rig.readAll(), content)).isNegative();
  }

  @ParameterizedTest
  @CsvSource({"1,3", "1,7", "0.7,7"})
  void aRebuildLeavesNothingOut(double share, int failing) throws IOException {
    fill(Level.RAID6, 6);
    rig.volume.fail(5);
    rig.volume.replace(5, rig.addDrive(), false);
    rig.world.runUntil(() -> Rig.share(rig.volume.upkeep().rebuilds().getFirst().progress()) > 0.2);
    failReads(failing, share);
    rig.world.runFor(60_000);
    assertThat(rig.volume.upkeep().rebuilds()).hasSize(1);
    answerAgain();
    rig.awaitRebuilds();
    assertThat(rig.volume.status().state()).isEqualTo(State.HEALTHY);
    rig.close();
    rig.openWithout(0, 1, 5);
    assertThat(Arrays.mismatch(rig.readAll(), content)).isNegative();
  }

  @Test
  void aRebuildOutwaitsAnUnreadableRegionForAnHour() throws IOException {
    fill(Level.RAID5, 3);
    rig.volume.fail(2);
    rig.drives.get(2).dead = true;
    SimulatedDrive failing = rig.drives.getFirst();
    LongStream.range(rig.geometry.memberPage(4, 0), rig.geometry.memberPage(10, 0))
        .forEach(failing.stuckPages::add);
    rig.volume.replace(2, rig.addDrive(), false);
    for (int minute = 0; minute < 70; minute++) {
      rig.world.runFor(60_000);
      if (minute == 50) {
        assertThat(rig.volume.upkeep().rebuilds().getFirst().pause()).contains("tried again");
      }
    }
    assertThat(rig.volume.upkeep().rebuilds()).isEmpty();
    assertThat(rig.volume.status().members().get(2).state())
        .isEqualTo(ArrayStatus.MemberState.ACTIVE);
    assertThat(rig.volume.status().lostPages()).isPositive();
  }

  @Test
  void aRebuildGoesOnAfterEveryDriveHasFailedItsWrites() throws IOException {
    fill(Level.RAID5, 3);
    rig.volume.fail(2);
    rig.volume.replace(2, rig.addDrive(), false);
    rig.world.runUntil(() -> Rig.share(rig.volume.upkeep().rebuilds().getFirst().progress()) > 0.2);
    rig.drives.forEach(drive -> drive.failRequests(0, 1, 1));
    rig.world.runFor(20_000);
    answerAgain();
    assertWholeWithoutARestart();
  }

  @Test
  void aScrubWaitsAndListsNothing() throws IOException {
    fill(Level.RAID5, 4);
    failReads(2, 1);
    rig.volume.scrub();
    rig.world.runFor(60_000);
    assertThat(rig.volume.status().lostPages()).isZero();
    assertThat(rig.volume.upkeep().lastScrub()).isNull();
    answerAgain();
    rig.world.runUntil(() -> rig.volume.upkeep().scrub() == null);
    assertThat(rig.volume.upkeep().lastScrub().lostPages()).isZero();
    assertWholeWithoutARestart();
  }

  @Test
  void leavesThatDoNotComeAreNotGivenUp() throws IOException {
    rig = new Rig(new World(1), Level.RAID5, 4, new Geometry(64, 40, 32, 16));
    rig.world.mapCacheBytes = 1;
    rig.create(0.4);
    rig.open();
    content = rig.fill();
    failReads(4, 1);
    assertThat(rewriteFor(120_000)).isPositive();
    answerAgain();
    assertWholeWithoutARestart();
  }

  @Test
  void aShortResetOfTheBusFailsNoWrite() throws IOException {
    fill(Level.RAID5, 3);
    rig.drives.forEach(drive -> drive.failRequests(1, 1, 1));
    assertThatIOException().isThrownBy(rig::readAll).withMessageContaining("do not answer");
    assertThat(rig.volume.status().lostPages()).isZero();
    rig.world.scheduleAt(rig.world.nanoTime() + 5_000_000_000L, this::answerAgain);
    rig.churn(content, 100);
    rig.flush();
    assertThat(rig.volume.upkeep().events()).noneMatch(event -> event.text().contains("dropped"));
    assertWholeWithoutARestart();
  }

  @Test
  void membersThatGoAndReturnOneByOneAreAllTakenBack() throws IOException {
    fill(Level.RAID5, 3);
    rig.drives.getFirst().failRequests(1, 1, 1);
    rewriteFor(1000);
    assertThat(rig.volume.status().state()).isEqualTo(State.DEGRADED);
    rig.drives.forEach(drive -> drive.failRequests(1, 1, 1));
    assertThat(rewriteFor(30_000)).isPositive();
    assertThat(rig.volume.status().state()).isEqualTo(State.FAILED);
    answerAgain();
    assertWholeWithoutARestart();
    rig.cutPower();
    rig.openWithout(1);
    assertThat(Arrays.mismatch(rig.readAll(), content)).isNegative();
  }

  @ParameterizedTest
  @CsvSource({"RAID5,4", "RAID6,6", "MIRROR,2"})
  void aMemberThatStaysAwayDoesNotProlongTheOutage(Level level, int members) throws IOException {
    fill(level, members);
    rig.churn(content, 100);
    rig.world.runFor(100);
    rig.drives.forEach(drive -> drive.failRequests(1, 1, 1));
    rig.world.runUntil(() -> rig.volume.status().state() == State.FAILED);
    answerAgain();
    rig.drives.getFirst().dead = true;
    rig.world.runUntil(() -> rig.volume.status().state() == State.DEGRADED);
    rig.flush();
    assertThat(Arrays.mismatch(rig.readAll(), content)).isNegative();
  }

  @Test
  void holesThatReadWithoutTheirDeviceAreNoSignOfLife() throws IOException {
    rig = Rig.open(Level.MIRROR, 2);
    rig.store(0, 3 * PAGE);
    for (SimulatedDrive drive : rig.drives) {
      LongStream.range(0, drive.store.pageCount())
          .filter(page -> !Arrays.equals(drive.store.read(page), VolatileStore.ZEROES))
          .forEach(drive.stuckPages::add);
    }
    assertThatIOException()
        .isThrownBy(() -> rig.read(0, PAGE))
        .withMessageContaining("do not answer");
    assertThat(rig.volume.status().lostPages()).isZero();
  }

  @Test
  void deadMembersCostTheOthersNoWrites() throws IOException {
    fill(Level.RAID5, 4);
    rig.drives.subList(0, 2).forEach(drive -> drive.dead = true);
    rewriteFor(15_000);
    long written = rig.drives.getLast().pagesWritten;
    rig.world.runFor(90_000);
    assertThat(rig.drives.getLast().pagesWritten).isEqualTo(written);
  }

  /** Returns a flush that is held up, with the caches of so many drives gone. */
  private CompletableFuture<Optional<IOException>> flushInAReset(int forgetful) throws IOException {
    fill(Level.RAID5, 3);
    rig.world.runFor(2000);
    rig.write(0, Rig.noise(1, 40 * PAGE));
    rig.drives.forEach(drive -> drive.failRequests(0, 0, 1));
    var flushed = Futures.of(rig.volume::flush);
    rig.world.runUntil(() -> rig.volume.status().state() == State.FAILED);
    rig.drives.subList(0, forgetful).forEach(drive -> drive.store.loseCache());
    answerAgain();
    return flushed;
  }

  @Test
  void whatAFailedFlushMayHaveDroppedIsWrittenAgain() throws IOException {
    assertThat(outcomeOf(flushInAReset(1))).isEmpty();
    System.arraycopy(Rig.noise(1, 40 * PAGE), 0, content, 0, 40 * PAGE);
    rig.cutPower();
    rig.openWithout(1);
    assertThat(Arrays.mismatch(rig.readAll(), content)).isNegative();
  }

  @Test
  void writesThatEveryCacheLostAreNeverCalledFlushed() throws IOException {
    assertThat(outcomeOf(flushInAReset(3))).isPresent();
    rig.world.runFor(20_000);
    assertThatIOException().isThrownBy(rig::flush).withMessageContaining("restart");
    rig.kill();
    rig.open();
    assertWholeWithoutARestart();
  }

  private Optional<IOException> outcomeOf(CompletableFuture<Optional<IOException>> request) {
    return rig.world.await(request);
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, 1})
  void dirtyPagesOutlastACacheThatDoesNotAnswer(double failingWrites) throws IOException {
    fill(Level.MIRROR, 2);
    Geometry geometry = new Geometry(24, 21, 32, 8);
    rig.volume.configure(settings -> settings.withCacheAdmit(AdmitPolicy.LRU, null));
    rig.volume.addCache(
        List.of(rig.addCacheDrive(geometry), rig.addCacheDrive(geometry)), geometry);
    rig.world.runFor(300);
    System.arraycopy(rig.store(0, 40 * PAGE), 0, content, 0, 40 * PAGE);
    assertThat(rig.volume.cache().dirtyBytes()).isEqualTo(40 * PAGE);
    rig.cacheDrives.forEach(drive -> drive.failRequests(1, failingWrites, failingWrites));
    rig.volume.drainCache();
    rig.world.runFor(90_000);
    assertThat(rig.volume.cache().dirtyBytes()).isEqualTo(40 * PAGE);
    answerAgain();
    rig.world.runUntil(() -> rig.volume.cache().dirtyBytes() == 0);
    assertWholeWithoutARestart();
  }

  @Test
  void anOpeningThatGetsNoAnswersChangesNothing() throws IOException {
    fill(Level.RAID5, 4);
    rig.cutPower();
    long changes = rig.changeCount();
    rig.drives.forEach(drive -> RowDamage.logPages(rig).forEach(drive.unreadablePages::add));
    assertThatIOException().isThrownBy(rig::open).withMessageContaining("nothing is lost");
    assertThatIOException().isThrownBy(() -> Opener.repair(rig.without(), rig.world.environment()));
    assertThat(rig.changeCount()).isEqualTo(changes);
    rig.drives.forEach(drive -> drive.unreadablePages.clear());
    rig.open();
    assertWholeWithoutARestart();
  }

  @Test
  void aLabelThatStaysBadIsNotRewrittenForEver() throws IOException {
    fill(Level.RAID5, 3);
    rig.volume.fail(2);
    rig.drives.getFirst().stuckPages.add(0L);
    rig.world.runFor(90_000);
    assertThat(rig.volume.status().members().getFirst().readErrors()).isPositive();
    long changes = rig.changeCount();
    rig.world.runFor(90_000);
    assertThat(rig.changeCount()).isEqualTo(changes);
  }

  @Test
  void healingComesToRestOnARowThatHoldsARecordAndAPage() throws IOException {
    rig = Rig.open(Level.MIRROR, 4);
    rig.store(0, PAGE);
    rig.close();
    rig.drives.forEach(drive -> drive.spoil(rig.geometry.memberPage(0, 0), 1, true));
    rig.open();
    assertThatIOException().isThrownBy(() -> rig.read(0, PAGE));
    rig.world.runFor(10_000);
    long changes = rig.changeCount();
    rig.world.runFor(60_000);
    assertThat(rig.changeCount()).isEqualTo(changes);
    assertThat(rig.volume.status().lostPages()).isOne();
  }
}
