package org.wearaid.array;

import static org.assertj.core.api.Assertions.assertThat;
import static org.wearaid.array.Rig.PAGE;

import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.wearaid.array.format.CommitRecord;
import org.wearaid.array.format.MapEntry;
import org.wearaid.erasure.Level;

/** Scrubs, and their offline twin. */
class ScrubTest {
  @ParameterizedTest
  @CsvSource({"MIRROR,4,1", "RAID5,4,1", "RAID6,6,2", "PMDS,5,1"})
  void itRestoresDataParityAndMetadataAndThenFindsNothing(Level level, int members, int spoilt)
      throws IOException {
    Rig rig = Rig.open(level, members);
    byte[] content = rig.fill();
    rig.churn(content, 500);
    rig.close();
    for (int slot = 0; slot < spoilt; slot++) {
      new Decay(rig).scrambleLog(slot);
    }
    long changes = rig.changeCount();
    CheckReport before = rig.check(rig.without());
    assertThat(rig.changeCount()).isEqualTo(changes);
    assertThat(before.wrongPages().subList(0, spoilt)).allMatch(pages -> pages > 100);
    assertThat(before.wrongPages().subList(spoilt, members)).containsOnly(0L);
    assertThat(before.lost()).isEmpty();

    rig.open();
    assertThat(rig.scrub()).matches(result -> result.unrepairedPages() + result.lostPages() == 0);
    assertThat(rig.volume.status().members())
        .allMatch(member -> (member.repairedPages() > 0) == (member.slot() < spoilt));
    assertThat(rig.scrub().repairedPages()).isZero();
    rig.close();
    assertThat(rig.check(rig.without()).wrongPages()).containsOnly(0L);
    rig.openWithout(level == Level.RAID6 ? new int[] {2, 3} : new int[] {1});
    assertThat(rig.readAll()).isEqualTo(content);
  }

  @Test
  void itWritesToTheLogOnlyWhatIsWrong() throws IOException {
    Rig rig = Rig.open(Level.RAID6, 4);
    byte[] content = rig.fill();
    rig.world.runFor(3000);
    Decay decay = new Decay(rig);
    // The first segment's columns lie on the slots of their numbers, so this is a cell of Q.
    decay.scramble(new Decay.Cell(3, decay.find(content, 2).page()));
    long written = rig.logPagesWritten();
    assertThat(rig.scrub().repairedPages()).isOne();
    assertThat(rig.logPagesWritten() - written).isOne();
    assertThat(rig.volume.status().members().get(3).readErrors()).isOne();
  }

  @Test
  void afterAPowerCutItResumesNearWhereItWas() throws IOException {
    Rig rig = Rig.open(Level.RAID5, 3);
    rig.fill();
    rig.volume.scrub();
    rig.world.runUntil(() -> Rig.share(rig.volume.upkeep().scrub().progress()) > 0.7);
    rig.cutPower();
    rig.open();
    rig.world.runUntil(() -> rig.volume.upkeep().scrub().progress().totalBytes() > 0);
    assertThat(Rig.share(rig.volume.upkeep().scrub().progress())).isBetween(0.4, 0.8);
    rig.world.runUntil(() -> rig.volume.upkeep().scrub() == null);
    assertThat(rig.volume.upkeep().lastScrub()).isNotNull();
  }

  @Test
  void askingAgainCoversWhatTheRunningOneHasPassed() throws IOException {
    Rig rig = Rig.open(Level.RAID5, 3);
    byte[] content = rig.fill();
    rig.volume.scrub();
    rig.world.runUntil(() -> Rig.share(rig.volume.upkeep().scrub().progress()) > 0.5);
    new Decay(rig).scramble(new Decay(rig).find(content, 0));
    assertThat(rig.scrub().repairedPages()).isOne();
  }

  @Test
  void itStartsOnScheduleAndACancelledOneWaitsForTheNextTurn() throws IOException {
    Rig rig = Rig.open(Level.MIRROR, 2);
    rig.fill();
    Settings settings = Settings.DEFAULT.withScrubInterval(Duration.ofSeconds(20));
    rig.volume.configure(_ -> settings);
    rig.cutPower();
    rig.open();
    assertThat(rig.volume.upkeep().settings()).isEqualTo(settings);
    Instant due = rig.volume.upkeep().nextScrub();
    rig.world.runUntil(() -> rig.volume.upkeep().scrub() != null);
    assertThat(Instant.ofEpochMilli(rig.world.epochMillis())).isBetween(due, due.plusSeconds(1));
    rig.volume.cancelScrub();
    rig.world.runFor(19_000);
    assertThat(rig.volume.upkeep().lastScrub()).isNull();
    rig.world.runFor(2000);
    assertThat(rig.volume.upkeep().lastScrub()).isNotNull();
  }

  @Test
  void metadataBeyondRepairIsWrittenAgainFromMemory() throws IOException {
    Rig rig = Rig.open(Level.RAID5, 3);
    byte[] content = rig.fill();
    rig.close();
    rig.open();
    Decay decay = new Decay(rig);
    decay.scrambleRow(MapEntry.memberPage(rig.label().log().checkpoint().map().entry()));
    CommitRecord summary =
        decay.records().stream().filter(CommitRecord::isSummary).findFirst().get();
    decay.scrambleRow(decay.cellOf(summary).page());
    assertThat(rig.scrub().lostPages()).isZero();
    rig.close();
    assertThat(rig.check(rig.without()).needsSalvage()).isFalse();
    rig.openWithout(0);
    assertThat(rig.readAll()).isEqualTo(content);
  }

  @Test
  void aCheckListsWhatIsLostAndTellsWhenOnlySalvageIsLeft() throws IOException {
    Rig rig = Rig.open(Level.MIRROR, 2);
    byte[] content = rig.fill();
    rig.close();
    Decay decay = new Decay(rig);
    decay.scrambleRow(decay.find(content, 9).page());
    CheckReport report = rig.check(rig.without());
    assertThat(report.lost()).containsExactly(new Upkeep.Extent(9 * PAGE, PAGE));
    assertThat(report.needsSalvage()).isFalse();
    long root = MapEntry.memberPage(rig.label().log().checkpoint().map().entry());
    decay.scrambleRow(root);
    assertThat(rig.check(rig.without()).needsSalvage()).isFalse();
    decay.scrambleWithParity(root);
    assertThat(rig.check(rig.without()).needsSalvage()).isTrue();
  }

  @Test
  void aCheckDoesNotTakeWritesThatACrashCutShortForDamage() throws IOException {
    for (int seed = 0; seed < 30; seed++) {
      Rig rig = Rig.open(new World(seed), Level.RAID6, 4);
      byte[] content = rig.fill();
      rig.churn(content, 40 + seed);
      rig.cutPower();
      CheckReport report = rig.check(rig.without());
      assertThat(report.wrongPages()).as("seed %d", seed).containsOnly(0L);
      assertThat(report.damage()).as("seed %d", seed).isEmpty();
      assertThat(report.lost()).as("seed %d", seed).isEmpty();
    }
  }

  @Test
  void aMemberThatIsOverwrittenInMidScrubIsRestoredWhole() throws IOException {
    Rig rig = Rig.open(Level.RAID5, 3);
    rig.fill();
    rig.volume.scrub();
    rig.world.runUntil(() -> Rig.share(rig.volume.upkeep().scrub().progress()) > 0.6);

    new Decay(rig).scrambleAll(1);
    rig.world.runUntil(() -> rig.volume.upkeep().scrub() == null);
    rig.world.runFor(30_000);

    assertThat(rig.volume.upkeep().lastScrub().repairedPages()).isPositive();
    assertThat(rig.scrub().repairedPages()).isZero();
  }
}
