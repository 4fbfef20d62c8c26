package org.wearaid.array;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.wearaid.array.Rig.PAGE;

import java.io.IOException;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.wearaid.array.ArrayStatus.MemberState;
import org.wearaid.array.ArrayStatus.State;
import org.wearaid.array.format.CommitRecord;
import org.wearaid.array.format.Geometry;
import org.wearaid.block.NoSpaceException;
import org.wearaid.erasure.Level;

/** Members that return wrong bytes, fail or fill up under an open array. */
class DamageTest {
  @ParameterizedTest
  @CsvSource({"MIRROR,4,1", "RAID5,4,1", "RAID6,6,2", "PMDS,5,1"})
  void membersFullOfWrongBytesAreReadAround(Level level, int members, int tolerated)
      throws IOException {
    Rig rig = Rig.open(level, members);
    byte[] content = rig.fill();
    rig.churn(content, 300);
    rig.flush();
    rig.cutPower();
    for (int slot = 0; slot < tolerated; slot++) {
      new Decay(rig).scrambleLog(slot);
    }

    rig.open();
    assertThat(rig.readAll()).isEqualTo(content);
    assertThat(rig.volume.status().members())
        .allMatch(member -> (member.readErrors() > 0) == (member.slot() < tolerated));
    rig.churn(content, 3000);
    assertThat(rig.readAll()).isEqualTo(content);
  }

  @ParameterizedTest
  @CsvSource({"RAID6,false", "RAID6,true", "PMDS,false", "PMDS,true"})
  void aBadPageIsRepairedWithAMemberMissing(Level level, boolean readFails) throws IOException {
    Rig rig = Rig.open(level, 5);
    byte[] content = rig.store(0, 140 * PAGE);
    rig.close();
    Decay decay = new Decay(rig);
    for (int page : new int[] {1, 30, 60, 138}) {
      Decay.Cell cell = decay.find(content, page);
      VolatileStore intact = rig.drives.get(cell.slot()).store.copy();
      if (readFails) {
        rig.drives.get(cell.slot()).unreadablePages.add(cell.page());
      } else {
        decay.scramble(cell);
      }
      for (int offset = 1; offset < 5; offset++) {
        rig.open(rig.without((cell.slot() + offset) % 5), OpenMode.READ_ONLY);
        assertThat(rig.read(0, content.length)).isEqualTo(content);
      }
      rig.drives.get(cell.slot()).unreadablePages.clear();
      rig.drives.get(cell.slot()).store = intact;
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {4, 7, 32})
  void pmdsFindsARecordWithTwoCellsOfItsRowLost(int members) throws IOException {
    for (int pages = 1; pages < 7 * (members - 2); pages += 1 + members / 4) {
      Rig rig = new Rig(new World(pages), Level.PMDS, members, new Geometry(32, 16, 32, 8));
      rig.drives.forEach(drive -> drive.discard = SimulatedDrive.Discard.NOISE);
      rig.create(0.9);
      rig.open();
      byte[] content = rig.store(0, (long) pages * PAGE);
      rig.cutPower();
      Decay decay = new Decay(rig);
      // The first commit lies in segment 0, where each column is on the slot of its number.
      int other = 1 + pages % 2;
      boolean recordIsMissing = pages % 3 == 0;
      decay.scramble(new Decay.Cell(recordIsMissing ? other : 0, rig.geometry.memberPage(0, 0)));
      rig.openWithout(recordIsMissing ? 0 : other);
      assertThat(rig.read(0, content.length)).as("%d pages", pages).isEqualTo(content);
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aPageBeyondRepairStaysAnErrorThroughCleaningUntilItIsOverwritten(boolean crash)
      throws IOException {
    Rig rig = Rig.open(Level.MIRROR, 2);
    byte[] content = rig.fill();
    Decay decay = new Decay(rig);
    decay.scrambleRow(decay.find(content, 0).page());
    assertThatIOException().isThrownBy(() -> rig.read(0, PAGE)).withMessageContaining("offset 0");

    for (int i = 0; i < 10_000 && !rig.hasEvent("the cleaner cannot read"); i++) {
      int offset = rig.world.random.nextInt(1, content.length / PAGE) * PAGE;
      rig.write(offset, Arrays.copyOfRange(content, offset, offset + PAGE));
    }
    assertThat(rig.hasEvent("the cleaner cannot read")).isTrue();
    rig.world.runFor(1000);
    rig.flush();
    if (crash) {
      rig.cutPower();
    } else {
      rig.close();
    }
    rig.open();
    rig.world.runFor(100);
    assertThat(rig.volume.status().lostPages()).isOne();
    assertThatIOException().isThrownBy(() -> rig.read(0, PAGE));
    assertThatIOException().isThrownBy(() -> rig.write(0, new byte[512]));
    rig.write(0, Arrays.copyOf(content, PAGE));
    assertThat(rig.readAll()).isEqualTo(content);
    assertThat(rig.volume.status().lostPages()).isZero();
  }

  @Test
  void segmentsWithoutSummariesAreCleanedByTheMap() throws IOException {
    Rig rig = Rig.open(Level.RAID5, 3);
    byte[] content = rig.fill();
    rig.close();
    Decay decay = new Decay(rig);
    decay.records().stream()
        .filter(CommitRecord::isSummary)
        .forEach(summary -> decay.scrambleRow(decay.cellOf(summary).page()));

    rig.open();
    rig.churn(content, 3000);
    assertThat(rig.volume.status().cleanerBytesWritten()).isPositive();
    assertThat(rig.readAll()).isEqualTo(content);
  }

  @Test
  void aFailureIsInTheLabelsBeforeTheFlushThatItMissedCompletes() throws IOException {
    Rig rig = Rig.open(Level.RAID5, 3);
    rig.drives.get(0).dead = true;
    rig.store(0, 4 * PAGE);
    assertThat(rig.volume.status().members().getFirst().state()).isEqualTo(MemberState.FAILED);
    assertThat(rig.volume.status().failuresTolerated()).isZero();
    rig.cutPower();
    rig.drives.get(0).dead = false;
    assertThatIOException()
        .isThrownBy(() -> rig.openWithout(1))
        .withMessageContaining("out of date");
  }

  @Test
  void tooManyFailuresGiveErrorsAndLoseNothingOnceTheMembersAreBack() throws IOException {
    Rig rig = Rig.open(Level.RAID5, 3);
    byte[] content = rig.fill();
    rig.drives.get(0).dead = true;
    rig.churn(content, 2000);
    rig.flush();
    rig.drives.get(1).dead = true;

    assertThatIOException().isThrownBy(rig::readAll);
    assertThatIOException()
        .isThrownBy(
            () -> {
              rig.write(0, Arrays.copyOf(content, 4 * PAGE));
              rig.flush();
            })
        .withMessageContaining("drive1");
    assertThatIOException().isThrownBy(() -> rig.write(0, new byte[PAGE]));
    assertThat(rig.volume.status().state()).isEqualTo(State.FAILED);
    assertThatIOException().isThrownBy(rig::close);

    rig.cutPower();
    rig.drives.forEach(drive -> drive.dead = false);
    rig.open();
    assertThat(rig.readAll()).isEqualTo(content);
    assertThat(rig.volume.status().state()).isEqualTo(State.HEALTHY);
  }

  @Test
  void noSpaceForLabelsAloneFailsWritesAndDoesNotHangThem() throws IOException {
    Rig rig = Rig.open(Level.RAID5, 3);
    byte[] content = rig.fill();
    rig.drives.getFirst().fullForLabels = true;
    assertThatIOException()
        .isThrownBy(() -> rig.churn(content, 10_000))
        .isInstanceOf(NoSpaceException.class);
    assertThat(rig.volume.status().problem()).contains("no space for the label");

    rig.drives.getFirst().fullForLabels = false;
    rig.world.runFor(1000);
    rig.churn(content, 2000);
    assertThat(rig.readAll()).isEqualTo(content);
  }

  @Test
  void aFullFileSystemFailsWritesButNoMemberAndPasses() throws IOException {
    Rig rig = Rig.open(Level.RAID6, 4);
    byte[] content = rig.fill();
    rig.drives.forEach(drive -> drive.full = true);
    rig.churn(content, 3);

    assertThatIOException().isThrownBy(rig::flush).isInstanceOf(NoSpaceException.class);
    assertThatIOException()
        .isThrownBy(() -> rig.write(0, new byte[PAGE]))
        .isInstanceOf(NoSpaceException.class);
    rig.world.runFor(10_000);
    assertThat(rig.readAll()).isEqualTo(content);
    assertThat(rig.volume.status().state()).isEqualTo(State.HEALTHY);
    assertThat(rig.volume.status().problem()).contains("no space");

    rig.drives.forEach(drive -> drive.full = false);
    rig.world.runFor(1000);
    rig.churn(content, 3);
    rig.flush();
    rig.cutPower();
    rig.openWithout(0, 1);
    assertThat(rig.readAll()).isEqualTo(content);
  }
}
