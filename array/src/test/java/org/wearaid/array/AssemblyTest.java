package org.wearaid.array;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.wearaid.array.Rig.PAGE;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.wearaid.array.ArrayStatus.MemberState;
import org.wearaid.array.ArrayStatus.State;
import org.wearaid.erasure.Level;

/** Which drives are taken for members. */
class AssemblyTest {
  private static List<Drive> plus(List<Drive> drives, String path, SimulatedDrive another) {
    return Stream.concat(Stream.of(new Drive(path, another)), drives.stream()).toList();
  }

  private static SimulatedDrive blank(Rig rig) {
    return new SimulatedDrive(rig.world, rig.geometry.minimumMemberBytes());
  }

  @Test
  void aStrangerIsNamedAndNeverWritten() throws IOException {
    Rig other = Rig.open(Level.RAID5, 3);
    other.close();
    Rig rig = Rig.open(other.world, Level.RAID5, 3);
    byte[] content = rig.fill();
    rig.close();
    long changes = other.changeCount();

    rig.open(plus(rig.without(1), "stranger", other.drives.get(1)), OpenMode.READ_WRITE);
    rig.churn(content, 2000);
    assertThat(rig.readAll()).isEqualTo(content);
    assertThat(rig.volume.status().state()).isEqualTo(State.DEGRADED);
    assertThat(rig.volume.status().ignored())
        .singleElement()
        .asString()
        .contains("stranger", other.created.arrayId().toString());
    rig.close();
    assertThat(other.changeCount()).isEqualTo(changes);
  }

  @Test
  void halvesOfTwoMirrorsAreNotGuessedBetween() throws IOException {
    Rig other = Rig.open(Level.MIRROR, 2);
    other.close();
    Rig rig = Rig.open(other.world, Level.MIRROR, 2);
    rig.close();
    List<Drive> mixed = plus(rig.without(1), "stranger", other.drives.get(1));
    assertThatIOException()
        .isThrownBy(() -> rig.open(mixed, OpenMode.READ_WRITE))
        .withMessageContainingAll("different arrays", "stranger", "drive0");
  }

  @Test
  void aCloneIsNamedWithItsOriginal() throws IOException {
    Rig rig = Rig.open(Level.RAID5, 3);
    rig.close();
    SimulatedDrive clone = blank(rig);
    clone.store = rig.drives.get(2).store.copy();
    assertThatIOException()
        .isThrownBy(() -> rig.open(plus(rig.without(), "clone", clone), OpenMode.READ_WRITE))
        .withMessageContainingAll("clone", "drive2", "slot 2");
  }

  @Test
  void blanksNeverStandInForMissingMembers() throws IOException {
    Rig rig = Rig.open(Level.RAID5, 3);
    byte[] content = rig.fill();
    rig.close();
    long changes = rig.changeCount();
    List<Drive> listed = plus(plus(rig.without(0, 1), "new0", blank(rig)), "new1", blank(rig));

    assertThatIOException()
        .isThrownBy(() -> rig.open(listed, OpenMode.READ_WRITE))
        .withMessageContainingAll("too few", "slot 0 is missing", "new1: has no wearaid label");
    assertThat(rig.changeCount()).isEqualTo(changes);
    rig.open();
    assertThat(rig.readAll()).isEqualTo(content);
  }

  @Test
  void mirrorHalvesWrittenApartAreNotMerged() throws IOException {
    Rig rig = Rig.open(Level.MIRROR, 2);
    rig.close();
    List<byte[]> histories = new ArrayList<>();
    for (int absent : new int[] {1, 0}) {
      rig.openWithout(absent);
      histories.add(rig.store(0, 8 * PAGE));
      rig.close();
    }

    assertThatIOException()
        .isThrownBy(rig::open)
        .withMessageContainingAll("written apart", "drive0 went on", "drive1 went on");
    rig.openWithout(1);
    assertThat(rig.read(0, 8 * PAGE)).isEqualTo(histories.getFirst());
  }

  @Test
  void aMirrorHalfThatWasOnlyLookedAtGivesWay() throws IOException {
    Rig rig = Rig.open(Level.MIRROR, 2);
    byte[] content = rig.fill();
    rig.cutPower();
    rig.open();
    rig.kill();
    rig.openWithout(0);
    rig.churn(content, 100);
    rig.close();
    for (int i = 0; i < 20; i++) {
      rig.openWithout(1);
      rig.close();
    }

    rig.open();
    assertThat(rig.volume.status().state()).isEqualTo(State.HEALTHY);
    rig.cutPower();
    rig.openWithout(1);
    assertThat(rig.readAll()).isEqualTo(content);
  }

  @Test
  void aHigherGenerationDoesNotWinAgainstMembersThatWentOnWithoutIt() throws IOException {
    Rig rig = Rig.open(Level.RAID5, 3);
    byte[] content = rig.fill();
    rig.close();
    List<VolatileStore> before = rig.drives.stream().map(drive -> drive.store.copy()).toList();
    for (int opening = 0; opening < 5; opening++) {
      rig.open();
      rig.kill();
    }
    // As if those openings had reached the first member alone.
    rig.drives.get(1).store = before.get(1);
    rig.drives.get(2).store = before.get(2);
    rig.openWithout(0);
    rig.churn(content, 10);
    rig.close();
    assertThat(rig.durableLabel(0).generation()).isGreaterThan(rig.durableLabel(1).generation());

    rig.open();
    assertThat(rig.readAll()).isEqualTo(content);
  }

  @Test
  void aReturningMemberGetsOnlyWhatItMissed() throws IOException {
    Rig rig = Rig.open(Level.RAID5, 4);
    byte[] content = rig.fill();
    rig.close();
    SimulatedDrive absent = rig.drives.get(2);
    long pagesHeld = absent.pagesWritten;
    rig.openWithout(2);
    assertThat(rig.volume.status().members().get(2).state()).isEqualTo(MemberState.MISSING);
    rig.churn(content, 30);
    rig.close();

    rig.open();
    assertThat(rig.volume.status().state()).isEqualTo(State.HEALTHY);
    assertThat(absent.pagesWritten - pagesHeld).isBetween(10L, pagesHeld / 10);
    rig.cutPower();
    rig.openWithout(0);
    assertThat(rig.readAll()).isEqualTo(content);
  }

  @Test
  void aMemberThatMissedWritesCannotStandInForAnother() throws IOException {
    Rig rig = Rig.open(Level.RAID5, 3);
    rig.close();
    rig.openWithout(0);
    rig.fill();
    rig.close();
    assertThatIOException()
        .isThrownBy(() -> rig.openWithout(1))
        .withMessageContainingAll("slot 0 (drive0) is out of date", "slot 1 is missing");
  }

  @Test
  void aMemberThatMissedNothingCanStandInForAnother() throws IOException {
    Rig rig = Rig.open(Level.RAID5, 3);
    byte[] content = rig.fill();
    rig.close();
    for (int absent = 0; absent < 3; absent++) {
      rig.openWithout(absent);
      assertThat(rig.readAll()).isEqualTo(content);
      rig.close();
    }
  }

  @Test
  void anOldImageOfAMemberIsBroughtUpToDate() throws IOException {
    Rig rig = Rig.open(Level.RAID5, 3);
    byte[] content = rig.fill();
    rig.close();
    VolatileStore image = rig.drives.get(1).store.copy();
    rig.open();
    rig.churn(content, 20);
    rig.flush();
    rig.world.runFor(3000);
    rig.cutPower();
    rig.drives.get(1).store = image;

    rig.open();
    rig.cutPower();
    rig.openWithout(2);
    assertThat(rig.readAll()).isEqualTo(content);
  }

  @Test
  void aMemberThatWasCutShortIsNotUsed() throws IOException {
    Rig rig = Rig.open(Level.MIRROR, 2);
    rig.close();
    SimulatedDrive half = new SimulatedDrive(rig.world, rig.geometry.minimumMemberBytes() / 2);
    half.store = rig.drives.get(0).store;
    rig.open(plus(rig.without(0), "half", half), OpenMode.READ_WRITE);
    assertThat(rig.volume.status().ignored())
        .singleElement()
        .asString()
        .contains("half: cut short");
    assertThat(half.changeCount).isZero();
  }
}
