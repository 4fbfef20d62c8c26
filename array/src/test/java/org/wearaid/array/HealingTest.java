package org.wearaid.array;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.wearaid.array.Rig.PAGE;

import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.wearaid.array.ArrayStatus.MemberState;
import org.wearaid.array.format.MapEntry;
import org.wearaid.erasure.Level;

/** Reads that meet damage put it right. */
class HealingTest {
  private static List<Long> repairedBySlot(Rig rig) {
    return rig.volume.status().members().stream().map(ArrayStatus.Member::repairedPages).toList();
  }

  @ParameterizedTest
  @CsvSource({"MIRROR,false", "MIRROR,true", "RAID5,false", "RAID6,true", "PMDS,false"})
  void aBadPageIsRewrittenDurablyAndCountedAgainstItsMember(Level level, boolean readFails)
      throws IOException {
    Rig rig = Rig.open(level, 4);
    byte[] content = rig.fill();
    Decay decay = new Decay(rig);
    Decay.Cell cell = decay.find(content, 0);
    byte[] right = decay.durableContent(cell);
    decay.spoil(cell, readFails);
    assertThat(rig.readAll()).isEqualTo(content);
    rig.world.runFor(1500);
    assertThat(decay.durableContent(cell)).isEqualTo(right);
    assertThat(rig.drives.get(cell.slot()).unreadablePages).isEmpty();
    assertThat(rig.volume.status().members())
        .allMatch(member -> member.repairedPages() == (member.slot() == cell.slot() ? 1 : 0))
        .allMatch(member -> (member.readErrors() > 0) == (member.slot() == cell.slot()));
  }

  @ParameterizedTest
  @EnumSource(names = {"RAID6", "PMDS"})
  void aBadPageIsRewrittenWithAMemberDead(Level level) throws IOException {
    Rig rig = Rig.open(level, 5);
    byte[] content = rig.fill();
    rig.close();
    Decay decay = new Decay(rig);
    Decay.Cell cell = decay.find(content, 1);
    byte[] right = decay.durableContent(cell);
    decay.scramble(cell);
    rig.openWithout((cell.slot() + 2) % 5);
    assertThat(rig.readAll()).isEqualTo(content);
    rig.world.runFor(1500);
    assertThat(decay.durableContent(cell)).isEqualTo(right);
  }

  @Test
  void aMapPageThatTheOpeningReadAroundIsRewritten() throws IOException {
    Rig rig = Rig.open(Level.RAID5, 3);
    rig.fill();
    rig.close();
    long root = rig.label().log().checkpoint().map().entry();
    Decay decay = new Decay(rig);
    Decay.Cell cell = new Decay.Cell(MapEntry.slot(root), MapEntry.memberPage(root));
    byte[] right = decay.durableContent(cell);
    decay.scramble(cell);
    rig.open();
    rig.world.runFor(1500);
    assertThat(decay.durableContent(cell)).isEqualTo(right);
    assertThat(repairedBySlot(rig).get(cell.slot())).isOne();
  }

  @Test
  void aRecordThatReplayReadAroundIsRewritten() throws IOException {
    Rig rig = Rig.open(Level.RAID5, 3);
    rig.store(0, 3 * PAGE);
    rig.world.runFor(2000);
    rig.cutPower();
    Decay decay = new Decay(rig);
    Decay.Cell cell = decay.cellOf(decay.records().getFirst());
    byte[] right = decay.durableContent(cell);
    decay.scramble(cell);
    rig.open();
    rig.world.runFor(1500);
    assertThat(decay.durableContent(cell)).isEqualTo(right);
  }

  @Test
  void anOverwrittenMemberIsNoticedAndRestoredThoughNobodyReads() throws IOException {
    Rig rig = Rig.open(Level.RAID5, 3);
    byte[] content = rig.fill();
    new Decay(rig).scrambleAll(1);
    rig.world.runFor(8000);
    assertThat(rig.volume.upkeep().lastScrub().repairedPages())
        .isGreaterThan(content.length / PAGE / 2);
    assertThat(rig.scrub().repairedPages()).isZero();
    rig.cutPower();
    rig.openWithout(0);
    assertThat(rig.readAll()).isEqualTo(content);
  }

  @Test
  void aBadSectorBehindALabelIsCured() throws IOException {
    Rig rig = Rig.open(Level.MIRROR, 2);
    rig.drives.getFirst().unreadablePages.add(5L);
    assertThat(rig.scrub().repairedPages()).isOne();
    assertThat(rig.drives.getFirst().unreadablePages).isEmpty();
  }

  @Test
  void aMemberThatDoesNotKeepItsRepairsIsFailed() throws IOException {
    Rig rig = Rig.open(Level.RAID5, 3);
    rig.drives.get(1).forgets = true;
    byte[] content = rig.fill();
    assertThat(rig.readAll()).isEqualTo(content);
    rig.world.runFor(1000);
    assertThat(rig.volume.status().members().get(1).state()).isEqualTo(MemberState.FAILED);
  }

  @Test
  void pagesBeyondRepairFailAloneAreListedAcrossRestartsAndAreCuredByOverwriting()
      throws IOException {
    Rig rig = Rig.open(Level.RAID5, 4);
    byte[] content = rig.fill();
    Decay decay = new Decay(rig);
    Decay.Cell cell = decay.find(content, 3);
    decay.scramble(cell);
    decay.scramble(new Decay.Cell(3, cell.page()));
    assertThatIOException().isThrownBy(() -> rig.read(3 * PAGE, PAGE));
    rig.world.runFor(1500);
    for (int start = 0; start < 3; start++) {
      assertThat(rig.volume.upkeep().lost()).containsExactly(new Upkeep.Extent(3 * PAGE, PAGE));
      if (start == 0) {
        rig.cutPower();
      } else {
        rig.close();
      }
      // The other pages of that row have been moved to where they have parity again.
      rig.open(start == 1 ? rig.without(1) : rig.without(), OpenMode.READ_WRITE);
      rig.world.runFor(start == 0 ? 500 : 0);
      assertThat(rig.read(4 * PAGE, content.length - 4 * PAGE))
          .isEqualTo(Arrays.copyOfRange(content, 4 * PAGE, content.length));
    }
    assertThat(rig.scrub().lostPages()).isOne();
    rig.write(3 * PAGE, Arrays.copyOfRange(content, 3 * PAGE, 4 * PAGE));
    assertThat(rig.volume.status().lostPages()).isZero();
    assertThat(rig.readAll()).isEqualTo(content);
    assertThat(rig.scrub().lostPages()).isZero();
  }

  @Test
  void aPageThatWasUnreadableOnlyForAWhileIsNotGivenUp() throws IOException {
    Rig rig = Rig.open(Level.MIRROR, 2);
    byte[] content = rig.fill();
    long page = new Decay(rig).find(content, 0).page();
    rig.drives.forEach(drive -> drive.unreadablePages.add(page));
    assertThat(rig.scrub().lostPages()).isOne();
    rig.drives.forEach(drive -> drive.unreadablePages.clear());
    assertThat(rig.scrub().lostPages()).isZero();
    assertThat(rig.readAll()).isEqualTo(content);
  }

  @Test
  void aLostPageThatReadsAgainLeavesTheList() throws IOException {
    Rig rig = Rig.open(Level.RAID5, 3);
    byte[] content = rig.fill();
    long page = new Decay(rig).find(content, 5).page();
    rig.drives.forEach(drive -> drive.unreadablePages.add(page));
    assertThatIOException().isThrownBy(() -> rig.read(5 * PAGE, PAGE));
    rig.world.runFor(2000);
    assertThat(rig.volume.status().lostPages()).isPositive();

    rig.drives.forEach(drive -> drive.unreadablePages.clear());
    assertThat(rig.readAll()).isEqualTo(content);
    rig.world.runFor(500);
    assertThat(rig.volume.status().lostPages()).isZero();
  }
}
