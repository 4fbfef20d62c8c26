package org.wearaid.array;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.wearaid.array.Rig.PAGE;

import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.wearaid.array.format.Geometry;
import org.wearaid.array.format.Label;
import org.wearaid.erasure.Level;

/** Capacity, the reserve, and what the cleaner costs. */
class SpaceTest {
  @ParameterizedTest
  @CsvSource({"STRIPE,1", "MIRROR,2", "RAID5,3", "RAID6,6", "PMDS,6"})
  void aFullVolumeWithTheLeastReserveTakesOverwritesAndTrims(Level level, int members)
      throws IOException {
    Rig rig = new Rig(new World(1), level, members, Rig.SMALL);
    String refusal = catchThrowable(() -> rig.create(0)).getMessage();
    int percent = Integer.parseInt(refusal.replaceAll("\\D", ""));
    assertThatIllegalArgumentException().isThrownBy(() -> rig.create((percent - 1) / 100.0));
    assertThat(rig.changeCount()).isZero();
    rig.create(percent / 100.0);
    rig.open();

    byte[] content = rig.fill();
    for (int i = 0; i < 1000; i++) {
      rig.churn(content, 1 + i % 3);
      rig.flush();
    }
    assertThat(rig.readAll()).isEqualTo(content);
    for (long offset = 0; offset < content.length; offset += PAGE) {
      long at = offset;
      rig.call(done -> rig.volume.discard(at, PAGE, done));
      rig.flush();
    }
    assertThat(rig.volume.status().liveBytes()).isZero();
  }

  @ParameterizedTest
  @EnumSource
  void theDefaultReserveWorksAndOverheadsStaySmallAtEverySize(Level level) {
    int fewest =
        level == Level.STRIPE ? 1 : level == Level.MIRROR ? 2 : level == Level.RAID5 ? 3 : 4;
    for (int members : new int[] {fewest, 6, 32}) {
      for (long bytes = 64L << 20; bytes <= 1L << 48; bytes += bytes / 3) {
        Blueprint blueprint = Blueprint.of(new CreateOptions("a", level, 0.2), members);
        Geometry geometry = Geometry.forMember(bytes);
        Label label = blueprint.firstLabel(geometry, new World(1).environment());
        double dataColumns =
            blueprint.layout().code().dataColumns() - (level == Level.PMDS ? 0.25 : 0);
        double overhead = 1 - label.spec().sizeBytes() / (0.8 * dataColumns * bytes);
        assertThat(overhead).isBetween(0.0, bytes < 1L << 30 ? 0.11 : 0.055);
        assertThat(geometry.minimumMemberBytes()).isLessThanOrEqualTo(bytes - (2 << 20));
      }
    }
  }

  @Test
  void sequentialOverwritesNeedNoMoving() throws IOException {
    Rig rig = Rig.open(Level.RAID6, 6);
    for (int pass = 0; pass < 8; pass++) {
      rig.fill();
    }
    assertThat(rig.volume.status().cleanerBytesWritten()).isZero();
  }

  @Test
  void aHotSpotDoesNotMakeTheCleanerMoveColdData() throws IOException {
    Rig rig = new Rig(new World(1), Level.RAID5, 4, new Geometry(64, 100, 32, 16));
    rig.create(0.2);
    rig.open();
    rig.fill();
    byte[] hot = new byte[300 * PAGE];
    for (int pass = 0; pass < 100; pass++) {
      rig.write(0, hot);
    }
    assertThat(rig.volume.status().cleanerBytesWritten()).isLessThan(5L * hot.length);
  }

  @Test
  void trimmedSpaceIsDiscardedOnTheMembers() throws IOException {
    Rig rig = Rig.open(Level.RAID5, 3);
    rig.fill();
    SimulatedDrive drive = rig.drives.getFirst();
    long written = drive.pagesWritten;
    long discarded = drive.pagesDiscarded;
    rig.call(done -> rig.volume.discard(0, rig.volume.sizeBytes(), done));
    rig.world.runFor(10_000);
    assertThat(drive.pagesDiscarded - discarded).isGreaterThan(written * 3 / 4);
  }

  @Test
  void noMoreThanSixteenMebibytesAreAcknowledgedWhileTheMembersStall() throws IOException {
    Rig rig = new Rig(new World(1), Level.RAID6, 6, Geometry.forMember(1 << 30));
    rig.create(0.2);
    rig.open();
    AtomicLong acknowledged = new AtomicLong();
    MemorySegment chunk = MemorySegment.ofArray(new byte[16 * PAGE]);
    for (long offset = 0; offset < 32 << 20; offset += chunk.byteSize()) {
      rig.volume.write(offset, chunk, _ -> acknowledged.addAndGet(chunk.byteSize()));
    }
    assertThat(acknowledged.get()).isBetween(1L << 20, 16L << 20);
    rig.world.runUntil(() -> acknowledged.get() == 32 << 20);
  }
}
