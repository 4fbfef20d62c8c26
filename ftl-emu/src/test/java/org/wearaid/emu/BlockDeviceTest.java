package org.wearaid.emu;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.wearaid.emu.spec.DriveSpec;
import org.wearaid.emu.spec.Preset;

class BlockDeviceTest {
  private static final int SIZE_BYTES = 255 * Host.PAGE + 1000;

  private final EmulatedSsd drive =
      EmulatedSsd.inMemory(
          DriveSpec.builder(SIZE_BYTES, Preset.MLC).overprovision(0.25).build(),
          new VirtualClock());
  private final Host host = new Host(drive);

  @Test
  void anyRangeBehavesLikeAnArrayOfBytes() throws IOException {
    SplittableRandom random = new SplittableRandom(1);
    byte[] model = new byte[SIZE_BYTES];
    for (int step = 0; step < 10_000; step++) {
      int offset = random.nextInt(SIZE_BYTES) & (random.nextBoolean() ? -1 : -Host.PAGE);
      int length = Math.min(random.nextInt(5 * Host.PAGE), SIZE_BYTES - offset);
      byte[] bytes = new byte[length];
      switch (random.nextInt(6)) {
        case 0 -> host.discard(offset, length);
        case 1 -> Host.await(done -> drive.writeZeroes(offset, length, false, done));
        case 2 -> {
          bytes = Arrays.copyOfRange(model, offset, offset + length);
          assertThat(host.read(offset, length)).isEqualTo(bytes);
        }
        default -> {
          random.nextBytes(bytes);
          host.write(offset, bytes);
        }
      }
      System.arraycopy(bytes, 0, model, offset, length);
    }
    assertThat(host.read(0, SIZE_BYTES)).isEqualTo(model);
    assertThat(drive.info().count(Counter.CLEANING_PAGES)).isPositive();
    host.discard(0, SIZE_BYTES);
    assertThat(drive.info().livePages()).isZero();
  }

  @Test
  void trimmedPagesShowAsHoles() throws IOException {
    host.write(0, new byte[4 * Host.PAGE]);
    host.discard(Host.PAGE, 2 * Host.PAGE);
    List<String> extents = new ArrayList<>();
    Host.await(
        done ->
            drive.extents(96, 20_000, (length, kind) -> extents.add(length + " " + kind), done));
    assertThat(extents).containsExactly("4000 DATA", "8192 HOLE", "4096 DATA", "3712 HOLE");
  }

  @Test
  void rangesOutsideTheDriveFail() {
    assertThatThrownBy(() -> host.read(SIZE_BYTES - 1, 2)).hasMessageContaining("has no 2 bytes");
    assertThatThrownBy(() -> host.write(-1, new byte[1])).isInstanceOf(IOException.class);
    assertThatThrownBy(() -> host.discard(1, Long.MAX_VALUE)).isInstanceOf(IOException.class);
    assertThat(drive.info().flashBytesWritten()).isZero();
  }

  @Test
  void chipsWorkInParallelAndEachOnOnePageAtATime() throws IOException {
    Ftl ftl = Ftl.blank(DriveSpec.builder(1 << 30, Preset.MLC).build(), Backing.NONE);
    MemorySegment page = Backing.newPage();
    ftl.timeline().begin(0);
    for (int i = 0; i < 16; i++) {
      ftl.write(i, page);
    }
    assertThat(ftl.timeline().end()).as("16 programs on 8 chips").isEqualTo(2_000_000);
    List<Long> ends = new ArrayList<>();
    for (int i : new int[] {0, 1, 8}) {
      ftl.timeline().begin(5_000_000);
      ftl.read(i, page);
      ends.add(ftl.timeline().end());
    }
    assertThat(ends).containsExactly(5_200_000L, 5_200_000L, 5_400_000L);
  }
}
