package org.wearaid.array;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.wearaid.array.Rig.PAGE;

import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.wearaid.array.ArrayStatus.MemberState;
import org.wearaid.array.ArrayStatus.State;
import org.wearaid.block.Pending;
import org.wearaid.erasure.Level;

/** Members that hang, crawl or vanish. Time is the simulation's. */
class SlowMemberTest {
  private static final long FOR_EVER = 3_600_000;

  private Rig rig;
  private byte[] content;
  private long startNanos;

  @BeforeEach
  void fill() throws IOException {
    rig = Rig.open(Level.RAID5, 3);
    content = rig.fill();
    startNanos = rig.world.nanoTime();
  }

  private double seconds() {
    return (rig.world.nanoTime() - startNanos) / 1e9;
  }

  private MemberState state(int slot) {
    return rig.volume.status().members().get(slot).state();
  }

  @Test
  void aHungMemberIsReadAroundAtOnceAndFailedAtTheDeadline() throws IOException {
    rig.drives.get(1).hang(FOR_EVER);
    assertThat(rig.readAll()).isEqualTo(content);
    assertThat(seconds()).isLessThan(0.5);
    assertThat(rig.volume.upkeep().slowSlots()).containsExactly(1);
    assertThat(rig.volume.status().state()).isEqualTo(State.HEALTHY);
    rig.churn(content, 10);
    rig.flush();
    assertThat(seconds()).isBetween(29.0, 31.0);
    assertThat(state(1)).isEqualTo(MemberState.FAILED);
    assertThat(rig.readAll()).isEqualTo(content);
    rig.close();
  }

  @Test
  void aLateReadNeverTouchesABufferThatWasGivenBack() throws IOException {
    rig.drives.get(1).hang(2000);
    byte[] buffer = rig.readAll();
    Arrays.fill(buffer, (byte) 7);
    rig.world.runFor(15_000);
    assertThat(buffer).containsOnly(7);
    assertThat(rig.volume.upkeep().slowSlots()).isEmpty();
    assertThat(rig.volume.status().members()).allMatch(member -> member.readErrors() == 0);
    assertThat(rig.volume.status().state()).isEqualTo(State.HEALTHY);
  }

  @Test
  void aMemberIsNotTakenBackWhileAWriteThatWasGivenUpCouldStillLand() throws IOException {
    rig.drives.get(1).hang(50_000);
    byte[] late = rig.store(0, 8 * PAGE);
    assertThatIOException()
        .isThrownBy(() -> rig.volume.release("drive1"))
        .withMessageContaining("does not answer");
    System.arraycopy(late, 0, content, 0, late.length);
    rig.churn(content, 1000);
    long written = rig.drives.get(1).pagesWritten;
    rig.world.runFor(25_000);
    assertThat(rig.drives.get(1).pagesWritten).isGreaterThan(written);
    rig.volume.release("drive1");
    rig.volume.replace(1, rig.drive(1), false);
    rig.awaitRebuilds();
    rig.cutPower();
    rig.openWithout(0);
    assertThat(rig.readAll()).isEqualTo(content);
  }

  @Test
  void aCrawlingMemberIsReadAroundAndFailedInTheEnd() throws IOException {
    rig.drives.get(2).crawl(2000, FOR_EVER);
    assertThat(rig.readAll()).isEqualTo(content);
    assertThat(seconds()).isLessThan(0.5);
    while (state(2) == MemberState.ACTIVE && seconds() < 100) {
      rig.store(0, PAGE);
    }
    assertThat(seconds()).isBetween(30.0, 60.0);
  }

  @Test
  void noneIsFailedWhenAllAreSlowOrTheTimeoutIsOff() throws IOException {
    rig.drives.forEach(drive -> drive.hang(60_000));
    rig.store(0, PAGE);
    rig.volume.configure(settings -> settings.withMemberTimeout(null));
    rig.drives.getFirst().hang(60_000);
    rig.store(0, 8 * PAGE);
    assertThat(seconds()).isGreaterThan(119);
    assertThat(rig.volume.status().state()).isEqualTo(State.HEALTHY);
  }

  @Test
  void aMemberThatCannotBeSparedIsWaitedFor() throws IOException {
    rig.volume.fail(0);
    assertThatIOException()
        .isThrownBy(() -> rig.volume.fail(1))
        .withMessageContaining("cannot do without");
    rig.drives.get(1).hang(80_000);
    Pending read = new Pending();
    byte[] buffer = new byte[content.length];
    rig.volume.read(0, MemorySegment.ofArray(buffer), read);
    rig.world.runFor(60_000);
    assertThat(read.isDone()).isFalse();
    assertThat(rig.volume.upkeep().slowSlots()).containsExactly(1);
    assertThat(rig.hasEvent("does not answer")).isTrue();
    rig.world.runUntil(read::isDone);
    read.await();
    assertThat(buffer).isEqualTo(content);
    assertThat(rig.volume.status().state()).isEqualTo(State.DEGRADED);
  }

  @Test
  void stoppingDoesNotWaitForEver() throws IOException {
    rig.volume.fail(0);
    rig.drives.get(1).hang(FOR_EVER);
    assertThatIOException().isThrownBy(rig::close).withMessageContaining("drive1");
    rig.cutPower();
    rig.drives.get(1).revive();
    rig.open();
    assertThat(rig.readAll()).isEqualTo(content);
  }

  @Test
  void aMemberThatHangsAtTheStartIsLeftOut() throws IOException {
    rig.close();
    rig.drives.get(2).hang(FOR_EVER);
    rig.open();
    assertThat(rig.volume.status().ignored())
        .singleElement()
        .asString()
        .contains("does not answer");
    assertThat(rig.readAll()).isEqualTo(content);
  }

  @Test
  void anIdleArrayNoticesAMemberThatIsGone() {
    rig.world.runFor(3000);
    rig.drives.get(1).dead = true;
    rig.world.runFor(6000);
    assertThat(state(1)).isEqualTo(MemberState.FAILED);
  }
}
