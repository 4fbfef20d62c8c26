package org.wearaid.emu;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.lang.foreign.Arena;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.wearaid.block.Clock;
import org.wearaid.block.NoSpaceException;
import org.wearaid.block.Pending;
import org.wearaid.block.linux.Access;
import org.wearaid.block.linux.InUseException;
import org.wearaid.block.testing.Tmpfs;
import org.wearaid.emu.spec.DriveSpec;
import org.wearaid.emu.spec.Preset;

class DriveFileTest {
  private static final DriveSpec SPEC = Host.tiny(Preset.MLC).build();

  @TempDir Path folder;
  private Path file;

  @BeforeEach
  void createDrive() throws IOException {
    file = folder.resolve("drive");
    EmulatedSsd.create(file, SPEC);
  }

  private EmulatedSsd open(Access access) throws IOException {
    return EmulatedSsd.open(file, access, Timing.STOPPED);
  }

  @Test
  void dataWearAndAgeSurviveARestart() throws IOException {
    DriveInfo before;
    try (EmulatedSsd drive = open(Access.READ_WRITE)) {
      drive.addCycles(5000);
      drive.age(Duration.ofDays(400));
      for (int version = 1; version <= 4; version++) {
        new Host(drive).fill(version);
      }
      before = drive.info();
    }
    assertThat(before.age()).isEqualTo(Duration.ofDays(400));
    assertThat(before.lifeUsed()).isStrictlyBetween(0.5, 0.501);
    assertThat(EmulatedSsd.inspect(file)).isEqualTo(before);
    try (EmulatedSsd drive = open(Access.READ_WRITE)) {
      assertThat(drive.info()).isEqualTo(before);
      assertThat(new Host(drive).unreadablePages(4)).isEmpty();
    }
  }

  @Test
  void anOpenDriveAgesByItsTimeScale() throws IOException {
    VirtualClock clock = new VirtualClock();
    try (var _ = EmulatedSsd.open(file, Access.READ_WRITE, new Timing(clock, 86_400, false))) {
      clock.advance(Duration.ofSeconds(3));
    }
    assertThat(EmulatedSsd.inspect(file).age()).isEqualTo(Duration.ofDays(3));
  }

  @Test
  void closeWaitsForRequestsThatRealLatencyDelays() throws IOException {
    Pending write = new Pending();
    Timing timing = new Timing(Clock.SYSTEM, 1, true);
    EmulatedSsd drive = EmulatedSsd.open(file, Access.READ_WRITE, timing);
    try (Arena arena = Arena.ofConfined()) {
      drive.write(0, arena.allocate(64 * Host.PAGE).fill((byte) 7), write);
      drive.close();
    }
    assertThat(write.isDone()).isTrue();
    write.await();
    drive.close();
    assertThatThrownBy(new Host(drive)::flush).hasMessageContaining("closed");
    assertThat(drive.info().count(Counter.HOST_PAGES)).isEqualTo(64);
  }

  @Test
  void aDriveInUseCanOnlyBeObserved() throws IOException {
    try (EmulatedSsd drive = open(Access.READ_WRITE)) {
      new Host(drive).fill(1);
      new Host(drive).flush();
      assertThat(EmulatedSsd.isDriveFile(file)).isTrue();
      assertThatThrownBy(() -> open(Access.READ_WRITE)).isInstanceOf(InUseException.class);
      try (EmulatedSsd observer = open(Access.OBSERVE)) {
        assertThat(new Host(observer).unreadablePages(1)).isEmpty();
      }
    }
  }

  @Test
  void aReadOnlyDriveLeavesItsFileAlone() throws IOException {
    try (EmulatedSsd drive = open(Access.READ_WRITE)) {
      new Host(drive).fill(1);
      drive.addCycles(10_000);
      drive.age(Duration.ofDays(1700));
    }
    byte[] before = Files.readAllBytes(file);
    try (EmulatedSsd drive = open(Access.READ_ONLY)) {
      new Host(drive).unreadablePages(1);
      assertThat(drive.info().count(Counter.CORRECTED_BITS)).isPositive();
      assertThatThrownBy(() -> new Host(drive).fill(2)).hasMessageContaining("read-only");
      assertThatThrownBy(() -> drive.addCycles(1)).hasMessageContaining("read-only");
    }
    assertThat(file).hasBinaryContent(before);
  }

  @ParameterizedTest
  @CsvSource({
    "0, is not an emulated SSD",
    "16, format 3",
    "40, damaged header",
    "4104, damaged root",
    "8192, damaged tables"
  })
  void aChangedByteIsRefusedByName(int offsetBytes, String message) throws IOException {
    byte[] bytes = Files.readAllBytes(file);
    bytes[offsetBytes] ^= 2;
    assertRefused(bytes, message);
  }

  @ParameterizedTest
  @CsvSource({
    "0, is not an emulated SSD",
    "100, truncated",
    "4200, truncated",
    "999999, truncated"
  })
  void aShortFileIsRefused(int lengthBytes, String message) throws IOException {
    assertRefused(Arrays.copyOf(Files.readAllBytes(file), lengthBytes), message);
  }

  private void assertRefused(byte[] bytes, String message) throws IOException {
    Files.write(file, bytes);
    for (Access access : Access.values()) {
      assertThatThrownBy(() -> open(access))
          .isInstanceOf(IOException.class)
          .hasMessageContainingAll(message, file.toString());
    }
    assertThat(file).hasBinaryContent(bytes);
  }

  @Test
  void createOverwritesNothing() throws IOException {
    Files.writeString(file, "precious");
    assertThatThrownBy(() -> EmulatedSsd.create(file, SPEC)).hasMessageContaining("not empty");
    assertThat(file).hasContent("precious");
    assertThat(EmulatedSsd.isDriveFile(file)).isFalse();
    assertThatThrownBy(() -> EmulatedSsd.create(folder, SPEC)).hasMessageContaining("plain file");
    assertThatThrownBy(() -> EmulatedSsd.create(folder.resolve("no/drive"), SPEC))
        .hasMessageContaining("cannot create");
  }

  @Test
  void aFullFileSystemIsReportedAsSuch() throws IOException {
    try (Tmpfs small = Tmpfs.mount(folder.resolve("small"), 512 << 10)) {
      file = small.folder().resolve("drive");
      EmulatedSsd.create(file, SPEC);
      try (EmulatedSsd drive = open(Access.READ_WRITE)) {
        assertThatThrownBy(() -> new Host(drive).fill(1)).isInstanceOf(NoSpaceException.class);
        small.resize(4 << 20);
        new Host(drive).fill(2);
        assertThat(new Host(drive).unreadablePages(2)).isEmpty();
      }
    }
  }

  @ParameterizedTest
  @ValueSource(longs = {0, 100_000, 1_500_000})
  void aFileTruncatedInUseFailsForGoodAndIsNotExtended(long lengthBytes) throws IOException {
    long wholeBytes = Files.size(file);
    EmulatedSsd drive = open(Access.READ_WRITE);
    try (RandomAccessFile outside = new RandomAccessFile(file.toFile(), "rw")) {
      Host host = new Host(drive);
      host.fill(1);
      host.flush();
      outside.setLength(lengthBytes);
      assertThatThrownBy(() -> host.writePage(0, 2)).hasMessageContaining("truncated");
      assertThat(file).hasSize(lengthBytes);
      outside.setLength(wholeBytes);
      assertThat(host.unreadablePages(1)).hasSize(host.pageCount());
      assertThatThrownBy(host::flush).hasMessageContaining("truncated");
    } finally {
      assertThatThrownBy(drive::close).hasMessageContaining("truncated");
    }
  }

  @Test
  void aDriveTooLargeForTheHeapNamesASettingThatIsEnough() {
    var geometry = DriveSpec.builder(1800L << 30, Preset.MLC).build().geometry();
    String advice = Tables.heapShortage(geometry, 2L << 30);
    assertThat(advice).contains("2048 MiB", "WEARAID_JAVA_OPTIONS=-Xmx");
    long advisedBytes = Long.parseLong(advice.replaceAll(".*-Xmx(\\d+)m.*", "$1")) << 20;
    assertThat(Tables.heapShortage(geometry, advisedBytes)).isNull();
  }
}
