package org.wearaid.array;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.wearaid.array.Rig.PAGE;

import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.wearaid.array.format.CommitRecord;
import org.wearaid.array.format.Epochs;
import org.wearaid.array.format.MapEntry;
import org.wearaid.array.format.PageList;
import org.wearaid.array.format.Position;
import org.wearaid.array.format.Range;
import org.wearaid.array.format.StreamKind;
import org.wearaid.array.member.LabelCopies;
import org.wearaid.erasure.Level;

/** What recovery makes of damage and of left-overs, which power cuts alone rarely produce. */
class RecoveryTest {
  private Rig rig;
  private Decay decay;

  @BeforeEach
  void createArray() throws IOException {
    rig = Rig.open(Level.RAID5, 4);
    decay = new Decay(rig);
  }

  @Test
  void aRecordDestroyedWithItsEchoIsNotRolledBack() throws IOException {
    byte[] before = rig.store(0, PAGE);
    rig.store(PAGE, PAGE);
    rig.store(PAGE, PAGE);
    rig.store(PAGE, PAGE);
    byte[] after = rig.store(2 * PAGE, PAGE);
    rig.cutPower();
    decay.records().subList(1, 3).forEach(record -> decay.scrambleRow(decay.cellOf(record).page()));
    long changes = rig.changeCount();

    assertThatIOException()
        .isThrownBy(rig::open)
        .withMessageContainingAll("commits 2 to 2", "--salvage");
    rig.open(rig.without(), OpenMode.SALVAGE);
    assertThat(rig.read(0, PAGE)).isEqualTo(before);
    assertThat(rig.read(2 * PAGE, PAGE)).isEqualTo(after);
    rig.close();
    assertThat(rig.changeCount()).isEqualTo(changes);
  }

  @Test
  void aDestroyedSegmentIsNotTakenForTheEndOfTheLog() throws IOException {
    rig.store(0, 100 * PAGE);
    rig.store(0, 100 * PAGE);
    rig.cutPower();
    for (int row = 0; row < rig.geometry.columnPages(); row++) {
      decay.scrambleRow(rig.geometry.memberPage(0, row));
    }
    assertThatIOException().isThrownBy(rig::open).withMessageContaining("damaged beyond repair");
  }

  @Test
  void damageToTheLastFlushedCommitIsAnErrorOnceTheArrayHasBeenIdle() throws IOException {
    rig.store(0, 6 * PAGE);
    byte[] content = rig.store(0, 6 * PAGE);
    rig.world.runFor(2000);
    rig.cutPower();
    decay.scrambleRow(decay.find(content, 0).page());

    rig.open();
    assertThatIOException().isThrownBy(() -> rig.read(0, PAGE));
    assertThat(rig.read(PAGE, PAGE)).isEqualTo(Arrays.copyOfRange(content, PAGE, 2 * PAGE));
  }

  @Test
  void noSpaceForARepairIsNotTakenForATornTail() throws IOException {
    byte[] content = rig.store(0, 6 * PAGE);
    rig.cutPower();
    Decay.Cell cell = decay.find(content, 0);
    decay.scramble(cell);
    rig.drives.get(cell.slot()).full = true;
    assertThatIOException()
        .isThrownBy(rig::open)
        .withMessageContaining("to recover from the crash");
    rig.drives.get(cell.slot()).full = false;
    rig.open();
    assertThat(rig.read(0, 6 * PAGE)).isEqualTo(content);
  }

  @Test
  void readErrorsAreNotTakenForATornTail() throws IOException {
    byte[] content = rig.store(0, 6 * PAGE);
    rig.cutPower();
    long recordPage = decay.cellOf(decay.records().getFirst()).page();
    List<VolatileStore> crashed = rig.drives.stream().map(drive -> drive.store.copy()).toList();
    for (long page = recordPage; page < recordPage + 2; page++) {
      for (int slot = 0; slot < crashed.size(); slot++) {
        rig.drives.get(slot).store = crashed.get(slot).copy();
        rig.drives.get(slot).unreadablePages.add(page);
      }
      rig.world.scheduleAt(
          rig.world.nanoTime() + 10_000_000_000L,
          () -> rig.drives.forEach(drive -> drive.unreadablePages.clear()));
      rig.open();
      assertThat(rig.read(0, 6 * PAGE)).isEqualTo(content);
      rig.cutPower();
    }
  }

  @Test
  void anUnreadableRowOfTheLastCommitCostsItsPagesAlone() throws IOException {
    byte[] content = rig.store(0, 6 * PAGE);
    rig.cutPower();
    var damage = new RowDamage(rig, content, decay.find(content, 0).page(), rig.drives, true);
    rig.open();
    assertThat(damage.check()).containsExactly(0, 3);
    assertThat(rig.volume.stale().pageCount()).isZero();
    damage.restore();
  }

  @Test
  void anUnreadableRowThatMayHaveHeldTheLastRecordIsListedUntilAStop() throws IOException {
    rig.store(0, 6 * PAGE);
    rig.cutPower();
    long page = decay.cellOf(decay.records().getFirst()).page();
    rig.drives.forEach(drive -> drive.unreadablePages.add(page));
    for (int start = 0; start < 2; start++) {
      rig.cutPower();
      rig.open();
      assertThat(rig.volume.stale().ranges())
          .containsExactly(new Upkeep.Extent(0, rig.volume.sizeBytes()));
      rig.store(0, PAGE);
    }
    rig.close();
    rig.open();
    assertThat(rig.volume.stale().causes()).isEmpty();
  }

  @Test
  void anUnreadableSectorPastTheEndCastsNoDoubtWhereTheRowIsBlank() throws IOException {
    byte[] content = rig.store(0, 2 * PAGE);
    rig.cutPower();
    rig.drives.getFirst().unreadablePages.add(rig.geometry.memberPage(0, 1));
    rig.openWithout(1);
    assertThat(rig.read(0, 2 * PAGE)).isEqualTo(content);
    assertThat(rig.volume.stale().causes()).isEmpty();
  }

  @Test
  void aDestroyedMapPageGivesErrorsWhenSalvagedAndNeverZeroes() throws IOException {
    byte[] content = rig.fill();
    rig.close();
    long rootEntry = rig.label().log().checkpoint().map().entry();
    byte[] root =
        rig.drives.get(MapEntry.slot(rootEntry)).store.read(MapEntry.memberPage(rootEntry));
    long leaf = MapEntry.get(MemorySegment.ofArray(root), 0);
    decay.scrambleWithParity(MapEntry.memberPage(leaf));
    rig.open(rig.without(), OpenMode.SALVAGE);
    assertThatIOException().isThrownBy(() -> rig.read(0, PAGE));
    assertThat(rig.volume.status().lostPages()).isEqualTo(MapEntry.PER_PAGE);
    int rest = MapEntry.PER_PAGE * PAGE;
    assertThat(rig.read(rest, content.length - rest))
        .isEqualTo(Arrays.copyOfRange(content, rest, content.length));
  }

  @Test
  void aCommitThatRecoveryDroppedNeverComesBack() throws IOException {
    rig.store(0, PAGE);
    byte[] dropped = rig.store(PAGE, PAGE);
    rig.cutPower();
    // As if both had been in flight together, and only the second had arrived.
    CommitRecord second = decay.records().get(1);
    replace(second, withDurable(second, 0));
    decay.scrambleRow(decay.cellOf(decay.records().getFirst()).page());

    rig.open();
    byte[] kept = rig.store(0, PAGE);
    rig.cutPower();
    assertThat(decay.find(dropped, 0)).isNotNull();
    rig.open();
    assertThat(rig.read(0, 2 * PAGE)).isEqualTo(Arrays.copyOf(kept, 2 * PAGE));
  }

  private static CommitRecord withDurable(CommitRecord r, long durable) {
    return new CommitRecord(
        r.position(), r.stream(), r.epoch(), r.sequence(), durable, 0, r.pages(), r.ranges(), null);
  }

  private void replace(CommitRecord old, CommitRecord record) {
    byte[] page = new byte[PAGE];
    record.encode(MemorySegment.ofArray(page), rig.created.arrayId());
    Decay.Cell cell = decay.cellOf(old);
    rig.drives.get(cell.slot()).store.damage(cell.page(), page);
  }

  @Test
  void aPageThatImitatesTheNextRecordNeedsBothSecretNumbers() throws IOException {
    byte[] content = rig.store(0, PAGE);
    rig.cutPower();
    List<VolatileStore> crashed = rig.drives.stream().map(drive -> drive.store.copy()).toList();
    CommitRecord last = decay.records().getLast();
    for (int wrong = 0; wrong < 3; wrong++) {
      for (int slot = 0; slot < crashed.size(); slot++) {
        rig.drives.get(slot).store = crashed.get(slot).copy();
      }
      CommitRecord trim =
          new CommitRecord(
              new Position(0, 1, last.position().life() + (wrong & 1), rig.layout),
              StreamKind.USER,
              last.epoch() + (wrong & 2),
              last.sequence() + 1,
              0,
              0,
              new PageList(new long[0], new int[0], 0),
              List.of(new Range(0, 1, MapEntry.UNMAPPED)),
              null);
      replace(trim, trim);
      rig.open();
      assertThat(rig.read(0, PAGE)).isEqualTo(wrong == 0 ? new byte[PAGE] : content);
      rig.cutPower();
    }
  }

  @Test
  void nothingOfAnEarlierArrayOnTheSameDrivesIsReplayed() throws IOException {
    rig.drives.forEach(drive -> drive.discard = SimulatedDrive.Discard.OLD_CONTENT);
    rig.fill();
    rig.cutPower();
    rig.create(0.5);
    rig.open();
    rig.cutPower();
    rig.open();
    assertThat(rig.readAll()).containsOnly(0);
  }

  @Test
  void crashesThatNeverLetACheckpointFinishDoNotOverflowTheLabel() throws IOException {
    byte[] content = new byte[(int) rig.volume.sizeBytes()];
    int mostEpochs = 0;
    for (int crash = 0; crash < 3 * Epochs.MOST; crash++) {
      List<VolatileStore> opened = rig.drives.stream().map(drive -> drive.store.copy()).toList();
      Epochs epochs = rig.label().log().epochs();
      mostEpochs = Math.max(mostEpochs, epochs.list().size());
      boolean full = epochs.list().size() >= Epochs.MOST;
      rig.churn(content, 1);
      rig.flush();
      rig.cutPower();
      for (int slot = 0; slot < opened.size() && !full; slot++) {
        takeBackLabels(rig.drives.get(slot), opened.get(slot));
      }
      rig.open();
    }
    assertThat(mostEpochs).isEqualTo(Epochs.MOST);
    assertThat(rig.readAll()).isEqualTo(content);
  }

  private static void takeBackLabels(SimulatedDrive drive, VolatileStore earlier) {
    for (int copy = 0; copy < LabelCopies.COPIES; copy++) {
      long page = LabelCopies.offsetBytes(drive, copy) / PAGE;
      drive.store.damage(page, earlier.read(page));
    }
  }
}
