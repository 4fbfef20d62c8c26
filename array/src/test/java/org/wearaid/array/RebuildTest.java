package org.wearaid.array;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.wearaid.array.Rig.PAGE;

import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.wearaid.array.ArrayStatus.MemberState;
import org.wearaid.array.ArrayStatus.State;
import org.wearaid.array.member.LabelCopies;
import org.wearaid.erasure.Level;

/** Drives on their way into a running array. */
class RebuildTest {
  private Rig rig;
  private byte[] content;

  private void fill(Level level, int members) throws IOException {
    rig = Rig.open(level, members);
    content = rig.fill();
  }

  private double progress() {
    return Rig.share(rig.volume.upkeep().rebuilds().getFirst().progress());
  }

  private void assertWholeWithout(int... drives) throws IOException {
    rig.cutPower();
    rig.openWithout(drives);
    assertThat(rig.readAll()).isEqualTo(content);
  }

  @ParameterizedTest
  @CsvSource({"STRIPE,2", "MIRROR,4", "RAID5,3", "RAID6,5", "PMDS,4"})
  void everyMemberIsReplacedInTurnUnderLoadAndRedundancyNeverDrops(Level level, int members)
      throws IOException {
    fill(level, members);
    int tolerated = rig.volume.status().failuresTolerated();
    for (int slot = 0; slot < members; slot++) {
      rig.volume.replace(slot, rig.addDrive(), false);
      while (!rig.volume.upkeep().rebuilds().isEmpty()) {
        rig.churn(content, 1);
        rig.world.step();
        assertThat(rig.volume.status().failuresTolerated()).isEqualTo(tolerated);
      }
    }
    rig.flush();
    rig.world.runFor(500);
    assertThat(rig.volume.drivesInUse()).hasSize(members).doesNotContain("drive0");
    assertThat(LabelCopies.read("", rig.drives.getFirst(), rig.world.environment())).isNull();
    assertThat(rig.scrub().repairedPages()).isZero();
    assertWholeWithout(IntStream.range(0, members + tolerated).toArray());
  }

  @Test
  void aWorkingMemberIsCopiedEvenWhenTheArrayIsDegraded() throws IOException {
    fill(Level.RAID5, 3);
    rig.volume.fail(0);
    rig.volume.replace(1, rig.addDrive(), false);
    rig.awaitRebuilds();
    assertWholeWithout(0, 1);
  }

  @Test
  void onlyStripesWithLiveDataAreRebuilt() throws IOException {
    long[] written = new long[2];
    for (int run = 0; run < 2; run++) {
      fill(Level.RAID5, 3);
      for (int page = 0; run == 1 && page < content.length / PAGE; page++) {
        long offsetBytes = (long) page * PAGE;
        if (page % 10 != 0) {
          rig.call(done -> rig.volume.discard(offsetBytes, PAGE, done));
          Arrays.fill(content, page * PAGE, (page + 1) * PAGE, (byte) 0);
        }
      }
      rig.close();
      rig.openWithout(0);
      rig.volume.replace(0, rig.addDrive(), false);
      assertThat(rig.volume.status().state()).isEqualTo(State.REBUILDING);
      rig.awaitRebuilds();
      written[run] = rig.drives.getLast().logPagesWritten;
      assertThat(rig.scrub().repairedPages()).isZero();
      assertWholeWithout(0, 1);
    }
    assertThat(written[1]).isLessThan(written[0] * 2 / 5);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void itResumesNearWhereItWasAndMakesUpForWritesInBetween(boolean crash) throws IOException {
    fill(Level.RAID5, 3);
    rig.volume.fail(0);
    rig.volume.replace(0, rig.addDrive(), false);
    rig.world.runUntil(() -> progress() > 0.7);
    if (crash) {
      rig.cutPower();
    } else {
      rig.close();
    }
    long before = rig.drives.getLast().logPagesWritten;
    rig.openWithout(0, 3);
    rig.churn(content, 5);
    rig.close();
    rig.openWithout(0);
    rig.awaitRebuilds();
    assertThat(rig.drives.getLast().logPagesWritten - before).isLessThan(before * 3 / 4);
    assertWholeWithout(0, 1);
  }

  @Test
  void aSpareOutlivesRestartsAndTakesTheSlotOfAMemberThatDies() throws IOException {
    fill(Level.MIRROR, 2);
    rig.volume.addSpare(rig.addDrive(), false);
    rig.cutPower();
    rig.open();
    assertThat(rig.volume.status().members().getLast().state()).isEqualTo(MemberState.SPARE);
    rig.drives.getFirst().dead = true;
    rig.world.runFor(7000);
    assertThat(rig.volume.status().state()).isEqualTo(State.HEALTHY);
    assertThat(rig.volume.status().members())
        .extracting(ArrayStatus.Member::path)
        .containsExactly("drive2", "drive1");
    assertWholeWithout(0, 1);
  }

  @Test
  void aSpareThatDiesIsGivenUpBeforeItIsNeeded() throws IOException {
    fill(Level.MIRROR, 2);
    rig.volume.addSpare(rig.addDrive(), false);
    rig.drives.getLast().dead = true;
    rig.world.runFor(7000);
    assertThat(rig.hasEvent("spare (drive2) is given up")).isTrue();
    assertThat(rig.volume.status().members()).hasSize(2);
  }

  @Test
  void aMemberThatReturnsWhileServingGetsOnlyWhatItMissed() throws IOException {
    fill(Level.RAID6, 4);
    rig.close();
    rig.openWithout(2);
    rig.churn(content, 6);
    rig.flush();
    long before = rig.drives.get(2).logPagesWritten;
    rig.volume.readmit(rig.drive(2));
    rig.awaitRebuilds();
    assertThat(rig.drives.get(2).logPagesWritten - before).isBetween(1L, 12L);
    assertWholeWithout(0, 1);
  }

  @Test
  void aMemberThatWasFailedByOrderStaysOutUntilItIsReplaced() throws IOException {
    fill(Level.RAID5, 3);
    rig.volume.fail(1);
    rig.close();
    rig.open();
    assertThat(rig.volume.status().members().get(1).state()).isEqualTo(MemberState.FAILED);
    rig.volume.release("drive1");
    assertThatIOException()
        .isThrownBy(() -> rig.volume.readmit(rig.drive(1)))
        .withMessageContaining("by order");
    rig.volume.replace(1, rig.drive(1), false);
    rig.awaitRebuilds();
    assertWholeWithout(0);
  }

  @Test
  void raid6GoesOnWhenAnotherMemberDiesInMidRebuild() throws IOException {
    fill(Level.RAID6, 5);
    rig.volume.fail(0);
    rig.volume.replace(0, rig.addDrive(), false);
    rig.world.runUntil(() -> progress() > 0.4);
    rig.drives.get(1).dead = true;
    rig.awaitRebuilds();
    assertThat(rig.volume.status().failuresTolerated()).isOne();
    assertWholeWithout(0, 1, 2);
  }

  @Test
  void raid5StaysUpWithErrorsThenAndGoesOnWhenThatMemberIsBack() throws IOException {
    fill(Level.RAID5, 3);
    rig.close();
    rig.openWithout(0);
    rig.volume.replace(0, rig.addDrive(), false);
    rig.world.runUntil(() -> progress() > 0.4);
    rig.drives.get(1).dead = true;
    rig.world.runFor(10_000);
    assertThat(rig.volume.status().state()).isEqualTo(State.FAILED);
    assertThatIOException().isThrownBy(rig::readAll);
    Drive blank = rig.addDrive();
    assertThatIOException().isThrownBy(() -> rig.volume.replace(1, blank, true));
    assertThat(rig.drives.getLast().changeCount).isZero();
    rig.cutPower();
    assertThatIOException()
        .isThrownBy(() -> rig.openWithout(0, 1))
        .withMessageContaining("too few");
    rig.drives.get(1).revive();
    rig.openWithout(0);
    rig.awaitRebuilds();
    rig.world.runFor(1500);
    assertThat(rig.volume.status().lostPages()).isZero();
    assertWholeWithout(0, 2);
  }

  @Test
  void aBadPageMetInARebuildCostsOnlyTheDataThatItsRowCannotGive() throws IOException {
    fill(Level.RAID5, 5);
    rig.close();
    Decay decay = new Decay(rig);
    // In the first segment slot 4 has the parity, and slot 0 this page.
    decay.spoil(decay.find(content, 2), true);
    rig.openWithout(4);
    rig.volume.replace(4, rig.addDrive(), false);
    rig.awaitRebuilds();
    assertThat(rig.volume.upkeep().lost()).containsExactly(new Upkeep.Extent(2 * PAGE, PAGE));
    rig.write(2 * PAGE, Arrays.copyOfRange(content, 2 * PAGE, 3 * PAGE));
    rig.flush();
    assertWholeWithout(4, 1);
  }

  @Test
  void aNewDriveThatFailsOrFillsUpCostsClientsNothing() throws IOException {
    fill(Level.RAID5, 3);
    rig.volume.replace(0, rig.addDrive(), false);
    rig.drives.getLast().requestsToLive = 20;
    rig.churn(content, 200);
    rig.awaitRebuilds();
    assertThat(rig.hasEvent("is given up")).isTrue();
    rig.volume.replace(0, rig.addDrive(), false);
    rig.drives.getLast().full = true;
    rig.churn(content, 200);
    rig.flush();
    assertThat(rig.volume.upkeep().rebuilds().getFirst().pause()).contains("no space");
    assertThat(rig.volume.status().state()).isEqualTo(State.HEALTHY);
    rig.drives.getLast().full = false;
    rig.awaitRebuilds();
    assertWholeWithout(0, 1, 3);
  }

  @Test
  void itTakesItsShareOfTheTimeWhileClientsAreBusy() throws IOException {
    assertThat(secondsToRebuildBesideAClient(0.25))
        .isGreaterThan(2 * secondsToRebuildBesideAClient(0.99));
  }

  private double secondsToRebuildBesideAClient(double share) throws IOException {
    fill(Level.MIRROR, 2);
    rig.volume.configure(settings -> settings.withRepairShare(share));
    rig.volume.replace(0, rig.addDrive(), false);
    rig.drives.forEach(drive -> drive.crawl(100, 3_600_000));
    long startNanos = rig.world.nanoTime();
    while (!rig.volume.upkeep().rebuilds().isEmpty()) {
      rig.read(0, PAGE);
    }
    return (rig.world.nanoTime() - startNanos) / 1e9;
  }

  @Test
  void aDriveThatHoldsSomethingOfWorthOrIsTooSmallIsRefusedUntouched() throws IOException {
    fill(Level.MIRROR, 2);
    rig.close();
    rig.openWithout(0);
    rig.store(0, PAGE);
    rig.close();
    rig.openWithout(1);
    rig.churn(content, 1);
    rig.flush();
    SimulatedDrive copy = new SimulatedDrive(rig.world, rig.geometry.minimumMemberBytes());
    copy.store = rig.drives.getFirst().store.copy();
    Rig other = new Rig(rig.world, Level.MIRROR, 2, Rig.SMALL);
    other.create(0.5);
    Map<SimulatedDrive, String> refusals =
        Map.of(
            rig.drives.get(1),
            "written apart",
            copy,
            "is a copy of slot 0",
            other.drives.getFirst(),
            "belongs to array",
            new SimulatedDrive(rig.world, copy.sizeBytes() - PAGE),
            "use a larger drive");
    refusals.forEach(
        (drive, words) -> {
          long changes = drive.changeCount;
          Drive offered = new Drive("new", drive);
          assertThatIOException()
              .isThrownBy(() -> rig.volume.replace(1, offered, false))
              .withMessageContaining(words);
          assertThatIOException().isThrownBy(() -> rig.volume.addSpare(offered, false));
          assertThatIOException().isThrownBy(() -> rig.volume.readmit(offered));
          assertThat(drive.changeCount).isEqualTo(changes);
        });
    rig.volume.replace(1, rig.drive(1), true);
    rig.awaitRebuilds();
    assertWholeWithout(0);
  }

  @Test
  void aReplacementThatIsCalledOffDoesNotComeBack() throws IOException {
    fill(Level.RAID5, 3);
    rig.volume.replace(0, rig.addDrive(), false);
    rig.world.runUntil(() -> progress() > 0.3);
    rig.volume.release("drive3");
    assertWholeWithout();
    assertThat(rig.volume.status().members()).hasSize(3);
  }

  @Test
  void aMemberThatIsCatchingUpStillSpeaksForTheWritesThatItSaw() throws IOException {
    rig = Rig.open(Level.RAID6, 5);
    rig.close();
    List<VolatileStore> early = rig.drives.stream().map(drive -> drive.store.copy()).toList();
    rig.openWithout(4);
    rig.close();
    List<VolatileStore> without4 = rig.drives.stream().map(drive -> drive.store.copy()).toList();
    rig.open();
    rig.fill();
    rig.close();
    rig.openWithout(4);
    rig.fill();
    rig.volume.readmit(rig.drive(4));
    rig.cutPower();
    for (List<VolatileStore> images : List.of(early, without4)) {
      IntStream.range(0, 4).forEach(slot -> rig.drives.get(slot).store = images.get(slot));
      assertThatIOException().isThrownBy(rig::open).withMessageContaining("out of date");
    }
  }

  /** Leaves a page that only the returned drive, whose slot was rebuilt without it, can give. */
  private int loseAPageInARebuild() throws IOException {
    fill(Level.RAID5, 3);
    rig.close();
    Decay.Cell cell = new Decay(rig).find(content, 5);
    int out = (cell.slot() + 1) % 3;
    new Decay(rig).spoil(cell, true);
    rig.openWithout(out);
    rig.volume.replace(out, rig.addDrive(), false);
    rig.awaitRebuilds();
    rig.world.runFor(2000);
    assertThat(rig.volume.status().lostPages()).isPositive();
    return out;
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aFormerMemberGivesBackWhatTheRebuildLostAndIsNotWritten(boolean restart) throws IOException {
    int out = loseAPageInARebuild();
    long changes = rig.drives.get(out).changeCount;
    assertThatIOException()
        .isThrownBy(() -> rig.volume.replace(out, rig.drive(out), false))
        .withMessageContainingAll("former member", "--force");
    assertThatIOException().isThrownBy(() -> rig.volume.addSpare(rig.drive(out), false));

    if (restart) {
      rig.cutPower();
      rig.open();
    } else {
      rig.volume.readmit(rig.drive(out));
    }
    rig.world.runUntil(() -> !rig.volume.drivesInUse().contains("drive" + out));

    assertThat(rig.volume.status().lostPages()).isZero();
    assertThat(rig.drives.get(out).changeCount).isEqualTo(changes);
    rig.close();
    assertWholeWithout(out, (out + 1) % 3);
  }

  @Test
  void aMemberThatWasDroppedWithDamageIsComparedInFullWhenItReturns() throws IOException {
    fill(Level.RAID5, 3);
    new Decay(rig).scrambleLog(1);
    rig.drives.get(1).forgets = true;
    rig.readAll();
    rig.world.runUntil(() -> rig.hasEvent("does not keep"));
    rig.close();

    rig.open();
    rig.awaitRebuilds();
    assertThat(rig.volume.status().state()).isEqualTo(State.DEGRADED);
    rig.close();
    rig.drives.get(1).forgets = false;
    rig.open();
    rig.awaitRebuilds();
    assertWholeWithout(0);
  }

  @Test
  void aMemberThatReturnsWithItsHeadOverwrittenIsComparedInFull() throws IOException {
    fill(Level.RAID5, 3);
    rig.close();
    rig.openWithout(1);
    rig.drives.get(1).spoil(0, rig.drives.get(1).store.pageCount() / 2, false);

    rig.volume.readmit(rig.drive(1));
    rig.awaitRebuilds();
    assertWholeWithout(0);
  }

  @Test
  void aNewDriveThatKeepsNothingNeverTakesTheSeat() throws IOException {
    fill(Level.STRIPE, 2);
    Drive blank = rig.addDrive();
    rig.drives.getLast().forgets = true;

    rig.volume.replace(1, blank, false);
    rig.awaitRebuilds();

    assertThat(rig.hasEvent("is given up: it does not keep")).isTrue();
    assertWholeWithout(2);
  }

  @Test
  void aSpareThatKeepsNoLabelIsGivenUp() throws IOException {
    fill(Level.RAID5, 3);
    rig.volume.addSpare(rig.addDrive(), false);
    new Decay(rig).scrambleAll(3);
    rig.drives.getLast().forgets = true;

    rig.world.runUntil(() -> rig.hasEvent("is given up: it does not keep its labels"));
    assertThat(rig.volume.status().members()).hasSize(3);
  }

  @Test
  void aNewDriveThatCrawlsIsNamed() throws IOException {
    fill(Level.RAID5, 3);
    rig.volume.replace(1, rig.addDrive(), false);
    rig.drives.getLast().crawl(5000, 1_000_000);

    rig.world.runUntil(() -> rig.hasEvent("`wearaid fail drive3` calls its rebuild off"));
    assertThat(rig.volume.upkeep().rebuilds()).hasSize(1);
  }

  @Test
  void aMemberWithNoSpaceCanBeFailedAndReplaced() throws IOException {
    fill(Level.RAID5, 3);
    rig.drives.get(1).full = true;
    rig.write(0, Arrays.copyOf(content, 16 * Rig.PAGE));
    assertThatIOException().isThrownBy(rig::flush);

    rig.volume.fail(1);
    rig.flush();
    rig.volume.replace(1, rig.addDrive(), false);
    rig.awaitRebuilds();
    assertWholeWithout(0, 1);
  }
}
