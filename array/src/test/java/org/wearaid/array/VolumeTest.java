package org.wearaid.array;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.wearaid.array.Rig.PAGE;

import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.wearaid.array.format.Geometry;
import org.wearaid.block.Allocation;
import org.wearaid.block.Pending;
import org.wearaid.erasure.Level;

class VolumeTest {
  @ParameterizedTest
  @CsvSource({"STRIPE,1", "STRIPE,3", "MIRROR,2", "MIRROR,6", "RAID5,3", "RAID6,6", "PMDS,5"})
  void anyOffsetAndLengthBehavesLikeAByteArray(Level level, int members) throws IOException {
    Rig rig = Rig.open(new World(members), level, members);
    SplittableRandom random = rig.world.random;
    byte[] model = rig.fill();
    for (int i = 0; i < 4000; i++) {
      int offset = random.nextInt(model.length);
      int length = Math.min(model.length - offset, random.nextInt(1 << random.nextInt(18)));
      switch (random.nextInt(8)) {
        case 0 -> {
          rig.call(done -> rig.volume.writeZeroes(offset, length, random.nextBoolean(), done));
          Arrays.fill(model, offset, offset + length, (byte) 0);
        }
        case 1, 2 ->
            assertThat(rig.read(offset, length))
                .isEqualTo(Arrays.copyOfRange(model, offset, offset + length));
        default -> {
          byte[] data = Rig.noise(i, length);
          rig.write(offset, data);
          System.arraycopy(data, 0, model, offset, length);
        }
      }
    }
    assertThat(rig.volume.status().cleanerBytesWritten()).isPositive();
    rig.close();
    rig.open();
    assertThat(rig.readAll()).isEqualTo(model);
  }

  @ParameterizedTest
  @CsvSource({"STRIPE,0", "MIRROR,1", "RAID5,1", "RAID6,2", "PMDS,1"})
  void thirtyTwoMembersWorkWithTheLastOnesMissing(Level level, int tolerated) throws IOException {
    Rig rig = new Rig(new World(1), level, 32, new Geometry(24, 20, 32, 128));
    rig.create(0.7);
    rig.open();
    byte[] content = rig.fill();
    rig.churn(content, 4 * content.length / PAGE);
    rig.flush();
    rig.cutPower();
    rig.openWithout(Arrays.copyOf(new int[] {31, 30}, tolerated));
    assertThat(rig.readAll()).isEqualTo(content);
  }

  @Test
  void extentsTellDataFromZeroesAndHoles() throws IOException {
    Rig rig = Rig.open(Level.RAID6, 6);
    rig.store(0, 10 * PAGE);
    rig.call(done -> rig.volume.discard(2 * PAGE - 1, 2 * PAGE + 2, done));
    rig.call(done -> rig.volume.writeZeroes(8 * PAGE, 4 * PAGE, false, done));
    rig.flush();
    rig.cutPower();
    rig.open();

    List<String> extents = new ArrayList<>();
    long length = rig.volume.sizeBytes() - 200;
    rig.call(done -> rig.volume.extents(100, length, (n, is) -> extents.add(is + " " + n), done));
    assertThat(extents)
        .containsExactly(
            Allocation.DATA + " " + (2 * PAGE - 100),
            Allocation.HOLE + " " + 2 * PAGE,
            Allocation.DATA + " " + 4 * PAGE,
            Allocation.ZERO + " " + 4 * PAGE,
            Allocation.HOLE + " " + (length + 100 - 12 * PAGE));
    assertThat(rig.volume.status().liveBytes()).isEqualTo(6 * PAGE);
  }

  @Test
  void aWriteThatHadToWaitNeverLandsAfterALaterOne() throws IOException {
    Rig rig = Rig.open(Level.RAID5, 3);
    rig.store(0, PAGE);
    Pending partial = new Pending();
    rig.volume.write(100, MemorySegment.ofArray(Rig.noise(1, 100)), partial);
    assertThat(partial.isDone()).isFalse();
    byte[] later = Rig.noise(2, PAGE);
    rig.write(0, later);
    assertThat(partial.isDone()).isTrue();
    assertThat(rig.read(0, PAGE)).isEqualTo(later);
  }

  @Test
  void requestsOutsideTheVolumeOrAfterClosingFail() throws IOException {
    Rig rig = Rig.open(Level.RAID5, 3);
    long size = rig.volume.sizeBytes();
    assertThatIOException()
        .isThrownBy(() -> rig.read(size - 1, 2))
        .withMessageContaining("outside");
    assertThatIOException().isThrownBy(() -> rig.write(-1, new byte[2]));
    assertThatIOException()
        .isThrownBy(() -> rig.call(done -> rig.volume.discard(1, Long.MAX_VALUE, done)));
    assertThat(rig.read(size, 0)).isEmpty();
    rig.close();
    assertThatIOException().isThrownBy(() -> rig.read(0, 1)).withMessageContaining("closed");
  }

  @Test
  void aCleanArrayOpenedReadOnlyIsNeverWritten() throws IOException {
    Rig rig = Rig.open(Level.RAID5, 3);
    byte[] content = rig.fill();
    rig.close();
    long changes = rig.changeCount();

    rig.open(rig.without(1), OpenMode.READ_ONLY);
    assertThat(rig.readAll()).isEqualTo(content);
    assertThatIOException()
        .isThrownBy(() -> rig.write(0, new byte[1]))
        .withMessageContaining("read-only");
    rig.world.runFor(10_000);
    rig.close();
    assertThat(rig.changeCount()).isEqualTo(changes);
  }

  @Test
  void anIdleArrayWritesNothing() throws IOException {
    Rig rig = Rig.open(Level.RAID6, 6);
    rig.churn(rig.fill(), 5000);
    rig.world.runFor(10_000);
    long changes = rig.changeCount();
    rig.world.runFor(15_000);
    rig.flush();
    assertThat(rig.changeCount()).isEqualTo(changes);
  }

  @Test
  void countersSurviveAStop() throws IOException {
    Rig rig = Rig.open(Level.MIRROR, 2);
    rig.store(1, 12_345);
    rig.close();
    rig.open();
    ArrayStatus status = rig.volume.status();
    assertThat(status.userBytesWritten()).isEqualTo(12_345);
    assertThat(status.members()).allMatch(member -> member.bytesWritten() > 12_345);
  }
}
