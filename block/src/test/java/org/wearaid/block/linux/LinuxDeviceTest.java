package org.wearaid.block.linux;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.Closeable;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.wearaid.block.BlockDevice;
import org.wearaid.block.Completion;
import org.wearaid.block.NoSpaceException;
import org.wearaid.block.Pending;
import org.wearaid.block.testing.LoopDevice;
import org.wearaid.block.testing.Run;
import org.wearaid.block.testing.Tmpfs;

class LinuxDeviceTest {
  private static final int PAGE = 4096;
  private static final int MIB = 1 << 20;
  private static final int SIZE = 8 * MIB;
  private static final Duration NEVER = Duration.ofDays(1);

  enum Kind {
    FILE,
    TMPFS,
    LOOP_512,
    LOOP_4096
  }

  @TempDir Path folder;
  private Path backing;
  private final Deque<Closeable> opened = new ArrayDeque<>();
  private final Random random = new Random(1);

  @AfterEach
  void closeAll() throws IOException {
    for (Closeable closeable : opened) {
      closeable.close();
    }
  }

  @ParameterizedTest
  @EnumSource
  void everyKindOfBufferReachesTheBackingFile(Kind kind) throws IOException {
    BlockDevice device = open(make(kind), Access.READ_WRITE);
    assertThat(device.sizeBytes()).isEqualTo(SIZE);
    int unit = device.alignmentBytes();
    int length = MIB + unit;
    try (Arena arena = Arena.ofConfined()) {
      List<MemorySegment> buffers =
          List.of(
              arena.allocate(length, PAGE),
              arena.allocate(length + 1, PAGE).asSlice(1),
              MemorySegment.ofArray(new byte[length + 3]).asSlice(3));
      for (MemorySegment source : buffers) {
        byte[] data = noise(length);
        source.copyFrom(MemorySegment.ofArray(data));
        await(done -> device.write(SIZE - length, source.asReadOnly(), done));
        await(device::flush);
        assertThat(Arrays.copyOfRange(Files.readAllBytes(backing), SIZE - length, SIZE))
            .isEqualTo(data);
        for (MemorySegment target : buffers) {
          await(done -> device.read(SIZE - length, target.fill((byte) 7), done));
          assertThat(target.toArray(JAVA_BYTE)).isEqualTo(data);
        }
      }
    }
  }

  @ParameterizedTest
  @EnumSource
  void zeroesCoverTheirRangeAndNoMore(Kind kind) throws IOException {
    BlockDevice device = open(make(kind), Access.READ_WRITE);
    int unit = device.alignmentBytes();
    for (boolean mayUnmap : new boolean[] {false, true}) {
      byte[] expected = fill(device);
      await(done -> device.writeZeroes(unit, MIB + unit, mayUnmap, done));
      Arrays.fill(expected, unit, MIB + 2 * unit, (byte) 0);
      assertThat(content(device)).isEqualTo(expected);
      if (!mayUnmap) {
        assertThat(allocatedBytes()).isGreaterThanOrEqualTo(SIZE);
      }
    }
  }

  @ParameterizedTest
  @EnumSource
  void discardGivesSpaceBack(Kind kind) throws IOException {
    BlockDevice device = open(make(kind), Access.READ_WRITE);
    byte[] data = fill(device);
    await(done -> device.discard(PAGE, SIZE - 2 * PAGE, done));
    assertThat(allocatedBytes()).isLessThan(MIB);
    assertThat(content(device))
        .startsWith(Arrays.copyOf(data, PAGE))
        .endsWith(Arrays.copyOfRange(data, SIZE - PAGE, SIZE));
  }

  @ParameterizedTest
  @EnumSource(names = {"FILE", "TMPFS"})
  void aLateHoleSparesWhatWasWrittenSince(Kind kind) throws IOException {
    BlockDevice device = keep(LinuxDevice.open(make(kind), Access.READ_WRITE, NEVER));
    byte[] expected = fill(device);
    await(done -> device.discard(0, SIZE, done));
    assertThat(allocatedBytes()).isGreaterThanOrEqualTo(SIZE);
    Arrays.fill(expected, (byte) 0);

    for (int i = 0; i < 300; i++) {
      int offset = PAGE * random.nextInt(SIZE / PAGE - 64);
      byte[] data = noise(PAGE * random.nextInt(1, 64));
      if (random.nextBoolean()) {
        await(done -> device.write(offset, MemorySegment.ofArray(data), done));
      } else {
        await(done -> device.discard(offset, data.length, done));
        Arrays.fill(data, (byte) 0);
      }
      System.arraycopy(data, 0, expected, offset, data.length);
    }
    device.close();
    assertThat(Files.readAllBytes(backing)).isEqualTo(expected);
  }

  @Test
  @Timeout(60)
  void aLateHoleComesByItself() throws IOException {
    BlockDevice device =
        keep(LinuxDevice.open(make(Kind.FILE), Access.READ_WRITE, Duration.ofMillis(20)));
    for (int i = 0; i < 2; i++) {
      fill(device);
      await(done -> device.discard(0, SIZE, done));
      while (allocatedBytes() >= MIB) {
        assertThat(Thread.interrupted()).isFalse();
      }
    }
  }

  @Test
  void aFullFileSystemGetsTheLateHolesOfOtherFiles() throws IOException {
    Path first = make(Kind.TMPFS);
    Path second = LoopDevice.sparseFile(first.resolveSibling("second"), SIZE);
    BlockDevice holder = keep(LinuxDevice.open(first, Access.READ_WRITE, NEVER));
    BlockDevice writer = keep(LinuxDevice.open(second, Access.READ_WRITE, NEVER));
    fill(holder);
    assertThatThrownBy(() -> fill(writer)).isInstanceOf(NoSpaceException.class);

    await(done -> holder.discard(0, SIZE, done));
    byte[] data = fill(writer);
    assertThat(content(writer)).isEqualTo(data);
  }

  @ParameterizedTest
  @EnumSource
  void onlyAnObserverGetsPastAHolder(Kind kind) throws IOException {
    Path path = make(kind);
    BlockDevice holder = open(path, Access.READ_WRITE);
    byte[] data = fill(holder);
    try (BlockDevice observer = LinuxDevice.open(path, Access.OBSERVE)) {
      assertThat(content(observer)).isEqualTo(data);
    }
    assertThatThrownBy(() -> open(path, Access.READ_WRITE))
        .isInstanceOf(InUseException.class)
        .hasMessageContaining(path.toString());
    assertThatThrownBy(() -> open(path, Access.READ_ONLY)).isInstanceOf(InUseException.class);

    holder.close();
    open(path, Access.READ_ONLY);
    assertThatThrownBy(() -> open(path, Access.READ_WRITE)).isInstanceOf(InUseException.class);
  }

  @Test
  void otherProgramsSeeTheHoldOnAFile() throws IOException {
    Path path = make(Kind.FILE);
    BlockDevice device = open(path, Access.READ_WRITE);
    assertThat(Run.of("flock", "--nonblock", path, "true").exitCode()).isOne();
    assertThat(Run.of("qemu-io", "-f", "raw", "-c", "write 0 512", path).err()).contains("lock");
    device.close();
    Run.of("flock", "--nonblock", path, "true").succeeded();
  }

  @ParameterizedTest
  @EnumSource(names = {"READ_ONLY", "OBSERVE"})
  void readOnlyAccessRefusesChanges(Access access) throws IOException {
    BlockDevice device = open(make(Kind.FILE), access);
    assertThat(device.isReadOnly()).isTrue();
    assertFails(done -> device.write(0, MemorySegment.ofArray(noise(PAGE)), done), "read-only");
    assertFails(done -> device.discard(0, PAGE, done), "read-only");
    assertFails(done -> device.writeZeroes(0, PAGE, true, done), "read-only");
    await(device::flush);
  }

  @ParameterizedTest
  @EnumSource
  void badRequestsFailThroughTheirCompletion(Kind kind) throws IOException {
    BlockDevice device = open(make(kind), Access.READ_WRITE);
    MemorySegment page = Arena.ofAuto().allocate(PAGE, PAGE);
    assertFails(done -> device.write(SIZE, page, done), "has no");
    assertFails(done -> device.read(-PAGE, page, done), "has no");
    assertFails(done -> device.discard(PAGE, Long.MAX_VALUE, done), "has no");
    assertFails(done -> device.read(0, page.asReadOnly(), done), "read-only buffer");
    await(done -> device.discard(SIZE, 0, done));
    assertThat(Files.size(backing)).isEqualTo(SIZE);
  }

  @ParameterizedTest
  @EnumSource(names = {"LOOP_512", "LOOP_4096"})
  void aDriveTakesWholeSectorsPastTheCache(Kind kind) throws IOException {
    BlockDevice device = open(make(kind), Access.READ_WRITE);
    assertThat(device.alignmentBytes()).isEqualTo(kind == Kind.LOOP_512 ? 512 : 4096);
    MemorySegment half = MemorySegment.ofArray(new byte[device.alignmentBytes() / 2]);
    assertFails(done -> device.write(0, half, done), "multiples");

    fill(device);
    content(device);
    byte[] changedBeneath = noise(SIZE);
    Files.write(backing, changedBeneath);
    assertThat(content(device)).isEqualTo(changedBeneath);
  }

  @ParameterizedTest
  @EnumSource
  void closeWaitsForRequestsInFlight(Kind kind) throws IOException {
    BlockDevice device = open(make(kind), Access.READ_WRITE);
    byte[] data = noise(SIZE);
    List<Pending> writes = new ArrayList<>();
    for (int offset = 0; offset < SIZE; offset += PAGE) {
      writes.add(new Pending());
      device.write(offset, MemorySegment.ofArray(data).asSlice(offset, PAGE), writes.getLast());
    }
    device.close();
    assertThat(writes).allMatch(Pending::isDone);
    assertThat(Files.readAllBytes(backing)).isEqualTo(data);
    assertFails(device::flush, "closed");
    assertFails(done -> device.discard(0, PAGE, done), "closed");
  }

  @ParameterizedTest
  @EnumSource(names = {"TMPFS", "LOOP_512"})
  void onlyMemoryIsReadOnTheCallersThread(Kind kind) throws IOException {
    BlockDevice device = open(make(kind), Access.READ_WRITE);
    CompletableFuture<Thread> thread = new CompletableFuture<>();
    device.read(
        0, MemorySegment.ofArray(new byte[PAGE]), _ -> thread.complete(Thread.currentThread()));
    assertThat(thread.join().equals(Thread.currentThread())).isEqualTo(kind == Kind.TMPFS);
  }

  @ParameterizedTest
  @EnumSource(names = {"FILE", "TMPFS"})
  void anInterruptClosesNothing(Kind kind) throws IOException {
    BlockDevice device = open(make(kind), Access.READ_WRITE);
    Thread.currentThread().interrupt();
    byte[] data = fill(device);
    assertThat(Thread.interrupted()).isTrue();
    assertThat(content(device)).isEqualTo(data);
  }

  @Test
  void aFullFileSystemFailsWritesUntilThereIsRoom() throws IOException {
    Tmpfs tmpfs = keep(Tmpfs.mount(folder.resolve("small"), MIB));
    BlockDevice device =
        open(LoopDevice.sparseFile(tmpfs.folder().resolve("member"), SIZE), Access.READ_WRITE);
    assertThatThrownBy(() -> fill(device)).isInstanceOf(NoSpaceException.class);
    assertThatThrownBy(() -> await(done -> device.writeZeroes(MIB, MIB, false, done)))
        .isInstanceOf(NoSpaceException.class);
    assertThat(content(device)).hasSize(SIZE);
    await(device::flush);

    tmpfs.resize(SIZE);
    byte[] data = fill(device);
    assertThat(content(device)).isEqualTo(data);
  }

  @Test
  void aFailedFlushIsFollowedByAGoodOneOnlyOnceItIsCleared() throws IOException {
    Tmpfs tmpfs = keep(Tmpfs.mount(folder.resolve("small"), MIB));
    Path thin = LoopDevice.sparseFile(tmpfs.folder().resolve("thin"), SIZE);
    Path path = keep(LoopDevice.over(thin, 512)).path();
    BlockDevice device = open(path, Access.READ_WRITE);
    Files.write(path, noise(SIZE));
    assertFails(device::flush, "may have lost writes");
    tmpfs.resize(SIZE);
    assertFails(device::flush, "may have lost writes");
    device.clearFlushFailure();
    Pending flushed = new Pending();
    device.flush(flushed);
    flushed.await();
  }

  @Test
  void aTruncatedFileGivesAnErrorAndNotZeroes() throws IOException {
    BlockDevice device = open(make(Kind.FILE), Access.READ_WRITE);
    LoopDevice.sparseFile(backing, MIB);
    assertThatIOException().isThrownBy(() -> content(device)).withMessageContaining("shrunk");
  }

  @Test
  void onlyFilesAndDrivesOpen() throws IOException {
    Path pipe = folder.resolve("pipe");
    Run.of("mkfifo", pipe).succeeded();
    for (Path path : List.of(folder, pipe)) {
      assertThatIOException()
          .isThrownBy(() -> open(path, Access.OBSERVE))
          .withMessageContaining("neither a block device nor a plain file");
    }
    assertThatIOException()
        .isThrownBy(() -> open(folder.resolve("absent"), Access.READ_WRITE))
        .withMessageContaining("does not exist");
  }

  @Test
  void linksLeadToTheSameNode() throws IOException {
    Path file = make(Kind.FILE);
    assertThat(Node.of(file))
        .isEqualTo(Node.of(Files.createLink(folder.resolve("hard"), file)))
        .isEqualTo(Node.of(Files.createSymbolicLink(folder.resolve("soft"), file)))
        .isNotEqualTo(Node.of(Files.copy(file, folder.resolve("copy"))));
  }

  private Path make(Kind kind) throws IOException {
    Path parent =
        kind == Kind.TMPFS ? keep(Tmpfs.mount(folder.resolve("tmpfs"), SIZE)).folder() : folder;
    backing = LoopDevice.sparseFile(parent.resolve("member"), SIZE);
    return switch (kind) {
      case FILE, TMPFS -> backing;
      case LOOP_512 -> keep(LoopDevice.over(backing, 512)).path();
      case LOOP_4096 -> keep(LoopDevice.over(backing, 4096)).path();
    };
  }

  private BlockDevice open(Path path, Access access) throws IOException {
    return keep(LinuxDevice.open(path, access));
  }

  private <T extends Closeable> T keep(T closeable) {
    opened.push(closeable);
    return closeable;
  }

  private byte[] noise(int length) {
    byte[] bytes = new byte[length];
    random.nextBytes(bytes);
    return bytes;
  }

  private byte[] fill(BlockDevice device) throws IOException {
    byte[] data = noise(SIZE);
    await(done -> device.write(0, MemorySegment.ofArray(data), done));
    await(device::flush);
    return data;
  }

  private long allocatedBytes() throws IOException {
    return 512 * Long.parseLong(Run.of("stat", "--format=%b", backing).succeeded().out().strip());
  }

  private static byte[] content(BlockDevice device) throws IOException {
    byte[] bytes = new byte[SIZE];
    await(done -> device.read(0, MemorySegment.ofArray(bytes), done));
    return bytes;
  }

  private static void await(Consumer<Completion> request) throws IOException {
    Pending pending = new Pending();
    request.accept(pending);
    pending.await();
  }

  private static void assertFails(Consumer<Completion> request, String reason) {
    assertThatIOException().isThrownBy(() -> await(request)).withMessageContaining(reason);
  }
}
