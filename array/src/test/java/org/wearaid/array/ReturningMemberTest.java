package org.wearaid.array;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.wearaid.array.Rig.PAGE;

import java.io.IOException;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.wearaid.array.ArrayStatus.State;
import org.wearaid.array.format.CommitRecord;
import org.wearaid.array.format.MapEntry;
import org.wearaid.erasure.Level;

/** A member that comes back while the others are not sound either. */
class ReturningMemberTest {
  private Rig rig;
  private byte[] content;

  /** The last slot holds the content, but its label is too old to say so. */
  private void leaveOutLastMember(Level level, int members) throws IOException {
    rig = Rig.open(level, members);
    content = rig.store(0, 12 * PAGE);
    rig.cutPower();
    rig.openWithout(members - 1);
    rig.store(20 * PAGE, PAGE);
    rig.close();
  }

  @ParameterizedTest
  @CsvSource({"MIRROR,2,false", "MIRROR,2,true", "RAID5,3,false", "RAID5,3,true"})
  void itsGoodCopyIsNotOverwrittenFromABadOne(Level level, int members, boolean readFails)
      throws IOException {
    leaveOutLastMember(level, members);
    Decay.Cell cell = new Decay(rig).find(content, 1);
    assertThat(cell.slot()).isZero();
    if (readFails) {
      rig.drives.getFirst().unreadablePages.add(cell.page());
    } else {
      new Decay(rig).scramble(cell);
    }
    rig.open();
    assertThat(rig.volume.status().state()).isEqualTo(State.HEALTHY);
    assertThat(rig.read(0, content.length)).isEqualTo(content);
  }

  @Test
  void aSummaryBeyondRepairDoesNotKeepItOut() throws IOException {
    leaveOutLastMember(Level.RAID5, 3);
    rig.openWithout(2);
    content = rig.fill();
    rig.close();
    Decay decay = new Decay(rig);
    decay.records().stream()
        .filter(CommitRecord::isSummary)
        .forEach(summary -> decay.scramble(decay.cellOf(summary)));

    rig.open();
    rig.close();
    rig.openWithout(0);
    assertThat(rig.readAll()).isEqualTo(content);
  }

  @Test
  void whatWasUnreadableWhenItCameBackIsListedAndGivenToItLater() throws IOException {
    leaveOutLastMember(Level.MIRROR, 2);
    rig.openWithout(1);
    byte[] missed = rig.store(0, PAGE);
    rig.close();
    rig.drives.getFirst().unreadablePages.add(new Decay(rig).find(missed, 0).page());
    rig.open();
    assertThat(rig.volume.upkeep().lost()).containsExactly(new Upkeep.Extent(0, PAGE));
    rig.close();
    rig.drives.getFirst().unreadablePages.clear();
    rig.open();
    rig.world.runFor(1000);
    assertThat(rig.volume.upkeep().lost()).isEmpty();
    rig.close();
    rig.openWithout(0);
    assertThat(rig.read(0, PAGE)).isEqualTo(missed);
  }

  @Test
  void theActiveHalfMayVanishAtAnyMomentOfTheCatchUp() throws IOException {
    boolean survived = false;
    for (int requests = 8; !survived; requests++) {
      leaveOutLastMember(Level.MIRROR, 2);
      SimulatedDrive active = rig.drives.getFirst();
      active.requestsToLive = requests;
      try {
        rig.open();
      } catch (IOException _) {
        assertThat(active.dead).isTrue();
      }
      survived = !active.dead;
      rig.cutPower();
      active.dead = false;
      active.requestsToLive = Long.MAX_VALUE;
      rig.open();
      assertThat(rig.read(0, content.length)).isEqualTo(content);
    }
  }

  @Test
  void itSuppliesAMapPageThatTheActiveHalfHasLost() throws IOException {
    rig = Rig.open(Level.MIRROR, 2);
    content = rig.fill();
    rig.close();
    rig.openWithout(1);
    rig.kill();
    long root = MapEntry.memberPage(rig.label().log().checkpoint().map().entry());
    new Decay(rig).scramble(new Decay.Cell(0, root));
    rig.open();
    assertThat(rig.readAll()).isEqualTo(content);
  }

  @Test
  void salvageUsesItWhenAnotherIsGone() throws IOException {
    rig = Rig.open(Level.RAID5, 3);
    content = rig.fill();
    rig.close();
    rig.openWithout(2);
    rig.store(0, PAGE);
    rig.kill();

    assertThatIOException().isThrownBy(() -> rig.openWithout(1)).withMessageContaining("--salvage");
    rig.open(rig.without(1), OpenMode.SALVAGE);
    assertThat(rig.read(PAGE, content.length - PAGE))
        .isEqualTo(Arrays.copyOfRange(content, PAGE, content.length));
  }
}
