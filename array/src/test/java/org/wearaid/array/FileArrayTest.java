package org.wearaid.array;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.Consumer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.wearaid.block.Completion;
import org.wearaid.block.Pending;
import org.wearaid.block.linux.Access;
import org.wearaid.block.linux.LinuxDevice;
import org.wearaid.block.testing.Tmpfs;
import org.wearaid.erasure.Level;

/** The public API on real files and real threads. */
class FileArrayTest {
  private static final long MIB = 1 << 20;

  @TempDir Path folder;
  private final List<Drive> drives = new ArrayList<>();

  private void addDrives(int count, long sizeBytes) throws IOException {
    for (int i = 0; i < count; i++) {
      Path path = folder.resolve("member" + drives.size());
      try (RandomAccessFile file = new RandomAccessFile(path.toFile(), "rw")) {
        file.setLength(sizeBytes);
      }
      drives.add(new Drive(path.toString(), LinuxDevice.open(path, Access.READ_WRITE)));
    }
  }

  @AfterEach
  void closeDrives() throws IOException {
    for (Drive drive : drives) {
      drive.device().close();
    }
  }

  private static void call(Consumer<Completion> request) throws IOException {
    Pending pending = new Pending();
    request.accept(pending);
    pending.await();
  }

  private static byte[] read(Volume volume, long offsetBytes, int lengthBytes) throws IOException {
    byte[] data = new byte[lengthBytes];
    call(done -> volume.read(offsetBytes, MemorySegment.ofArray(data), done));
    return data;
  }

  @Test
  void threadsThatSharePagesKeepEachOthersBytesWhileTheCleanerRuns() throws Exception {
    addDrives(3, 64 * MIB);
    ArrayCreator.create(new CreateOptions("a", Level.RAID5, 0.2), drives);
    int threads = 4;
    byte[] model;
    try (Volume volume = Volume.open(drives, OpenMode.READ_WRITE);
        ExecutorService pool = Executors.newFixedThreadPool(threads)) {
      model = Rig.noise(0, volume.sizeBytes());
      call(done -> volume.write(0, MemorySegment.ofArray(model), done));
      List<Callable<Boolean>> clients = new ArrayList<>();
      for (int thread = 0; thread < threads; thread++) {
        int own = thread;
        clients.add(() -> useEveryNthChunk(volume, model, own, threads));
      }
      for (Future<Boolean> client : pool.invokeAll(clients)) {
        assertThat(client.get()).isTrue();
      }
      assertThat(volume.status().cleanerBytesWritten()).isPositive();
    }
    try (Volume volume = Volume.open(drives.subList(1, 3), OpenMode.READ_ONLY)) {
      assertThat(Arrays.mismatch(read(volume, 0, model.length), model)).isEqualTo(-1);
    }
  }

  @Test
  void longReadsOfMembersInMemoryAreRepairedWhateverTheBuffer() throws IOException {
    try (Tmpfs tmpfs = Tmpfs.mount(folder.resolve("memory"), 64 * MIB);
        Arena arena = Arena.ofConfined()) {
      folder = tmpfs.folder();
      addDrives(3, 64 * MIB);
      ArrayCreator.create(new CreateOptions("a", Level.RAID5, 0.2), drives);
      byte[] model = Rig.noise(0, 4 * MIB);
      try (Volume volume = Volume.open(drives, OpenMode.READ_WRITE)) {
        call(done -> volume.write(0, MemorySegment.ofArray(model), done));
      }
      try (Volume volume = Volume.open(drives.subList(1, 3), OpenMode.READ_ONLY)) {
        assertThat(read(volume, 0, model.length)).isEqualTo(model);
      }
      try (Volume volume = Volume.open(drives, OpenMode.READ_ONLY)) {
        MemorySegment confined = arena.allocate(model.length);
        call(done -> volume.read(0, confined, done));
        assertThat(confined.toArray(ValueLayout.JAVA_BYTE)).isEqualTo(model);

        call(done -> drives.getFirst().device().writeZeroes(MIB, 32 * MIB, true, done));
        assertThat(read(volume, 0, model.length)).isEqualTo(model);
      }
    }
  }

  private static boolean useEveryNthChunk(Volume volume, byte[] model, int own, int threads)
      throws IOException {
    int chunk = 10_007;
    SplittableRandom random = new SplittableRandom(own);
    for (int i = 0; i < 1000; i++) {
      int at = (random.nextInt(model.length / chunk / threads) * threads + own) * chunk;
      if (!Arrays.equals(read(volume, at, chunk), 0, chunk, model, at, at + chunk)) {
        return false;
      }
      System.arraycopy(Rig.noise(random.nextLong(), chunk), 0, model, at, chunk);
      call(done -> volume.write(at, MemorySegment.ofArray(model).asSlice(at, chunk), done));
      if (i % 100 == 0) {
        call(volume::flush);
      }
    }
    return true;
  }

  @Test
  void aVolumeOfManyTebibytesKeepsScatteredPagesAndTrimsAtOnce() throws IOException {
    addDrives(6, 8L << 40);
    long size = ArrayCreator.create(new CreateOptions("a", Level.RAID6, 0.2), drives).sizeBytes();
    assertThat(size).isGreaterThan(24L << 40);
    long[] offsets = new SplittableRandom(1).longs(500, 0, size - 5000).toArray();
    offsets[0] = size - 5000;
    try (Volume volume = Volume.open(drives, OpenMode.READ_WRITE)) {
      for (long at : offsets) {
        call(done -> volume.write(at, MemorySegment.ofArray(Rig.noise(at, 5000)), done));
      }
    }
    try (Volume volume = Volume.open(drives.subList(0, 4), OpenMode.READ_WRITE)) {
      for (long at : offsets) {
        assertThat(read(volume, at, 5000)).isEqualTo(Rig.noise(at, 5000));
      }
      call(done -> volume.discard(0, size, done));
      assertThat(volume.status().liveBytes()).isZero();
    }
  }

  @Test
  void creationChecksEverythingBeforeItWrites() throws IOException {
    addDrives(2, 64 * MIB);
    addDrives(1, 64 * MIB - 1);
    assertThatIOException()
        .isThrownBy(() -> ArrayCreator.create(new CreateOptions("a", Level.RAID5, 0.2), drives))
        .withMessageContainingAll("member2", "64 MiB");
    for (CreateOptions wrong :
        List.of(
            new CreateOptions("a", Level.RAID6, 0.2),
            new CreateOptions("../a", Level.MIRROR, 0.2),
            new CreateOptions("a", Level.MIRROR, Double.NaN),
            new CreateOptions("a", Level.MIRROR, 0.01),
            new CreateOptions("a", Level.MIRROR, 0.999_999))) {
      assertThatIllegalArgumentException()
          .isThrownBy(() -> ArrayCreator.create(wrong, drives.subList(0, 2)));
    }
    assertThat(MemberInspector.inspect(drives.getFirst())).isEmpty();
  }

  @Test
  void inspectionShowsWhatCreationWrote() throws IOException {
    addDrives(1, 80 * MIB + 123);
    addDrives(1, 70 * MIB);
    MemberInfo created = ArrayCreator.create(new CreateOptions("data", Level.MIRROR, 0.25), drives);
    assertThat(MemberInspector.inspect(drives.getFirst())).contains(created);
    assertThat(created.minimumMemberBytes()).isBetween(67 * MIB, 68 * MIB);
    assertThat(MemberInspector.inspect(drives.getLast()).orElseThrow().slot()).isOne();
  }
}
