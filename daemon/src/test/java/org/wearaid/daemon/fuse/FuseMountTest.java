package org.wearaid.daemon.fuse;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.wearaid.block.Completion;
import org.wearaid.block.NoSpaceException;
import org.wearaid.block.testing.LoopDevice;
import org.wearaid.block.testing.Programs;
import org.wearaid.block.testing.Run;
import org.wearaid.daemon.linux.Mount;

/** Other programs use the file, since a process that is killed in its own mount never ends. */
@Timeout(120)
class FuseMountTest {
  @TempDir Path scratch;
  private final FakeVolume volume = new FakeVolume();
  private Path folder;
  private FuseMount mount;

  @BeforeEach
  void mount() throws IOException {
    assumeTrue(Files.isWritable(Path.of("/dev/fuse")), "FUSE needs /dev/fuse");
    folder = scratch.toRealPath().resolve("a b,c");
    mount = FuseMount.start(folder, "tank", volume);
  }

  @AfterEach
  void unmount() throws IOException {
    if (mount != null) {
      mount.close();
      assertThat(Mount.all()).noneMatch(each -> each.folder().equals(folder.toString()));
    }
  }

  /** The script has the file as $0. */
  private ProcessBuilder command(String script) {
    return Run.command("env", "LC_ALL=C", "sh", "-ec", script, mount.file())
        .directory(scratch.toFile());
  }

  private Run sh(String script) throws IOException {
    return Run.of(command(script));
  }

  private void assertFails(String script, String reason) throws IOException {
    Run run = sh(script);
    assertThat(run.exitCode()).as("%s", run).isNotZero();
    assertThat(run.err()).contains(reason);
  }

  @Test
  void theFileIsTheDeviceAtAnyOffsetAndLength() throws IOException {
    byte[] noise = new byte[FakeVolume.SIZE];
    new SplittableRandom(1).nextBytes(noise);
    Files.write(scratch.resolve("noise"), noise);
    sh("dd if=noise of=\"$0\" bs=300007 conv=notrunc; cmp noise \"$0\"").succeeded();
    assertThat(volume.bytes).isEqualTo(noise);
    assertThat(sh("ls \"${0%/*}\"; stat -c '%s %a' \"$0\"").out()).isEqualTo("tank\n1048576 600\n");

    System.arraycopy("new".getBytes(US_ASCII), 0, volume.bytes, 0, 3);
    assertThat(sh("head -c 3 \"$0\"").out()).as("what an NBD client wrote").isEqualTo("new");
  }

  @Test
  void theSizeNeverChanges() throws IOException {
    assertFails("echo x >\"$0\"", "not permitted");
    assertFails("printf ab | dd of=\"$0\" oflag=seek_bytes seek=1048575 conv=notrunc", "No space");
    assertFails("fallocate -l 2M \"$0\"", "No space");
    assertThat(volume.bytes).endsWith('a');
    assertThat(sh("wc -c <\"$0\"").out()).isEqualTo("1048576\n");
  }

  @Test
  void syncsHolesAndZeroesReachTheDevice() throws IOException {
    sh("""
       echo x | dd of="$0" conv=notrunc
       fallocate -p -o 5 -l 2M "$0"
       fallocate -z -o 7 -l 9 "$0"
       """)
        .succeeded();
    assertThat(volume.calls)
        .filteredOn(call -> !call.equals("flush"))
        .containsExactly("unmap 5 1048571", "zero 7 9");
    for (String flag : new String[] {"conv=fsync", "conv=fdatasync", "oflag=sync", "oflag=dsync"}) {
      volume.calls.clear();
      sh("echo x | dd of=\"$0\" conv=notrunc " + flag).succeeded();
      assertThat(volume.calls).as(flag).contains("flush");
    }
  }

  @Test
  void everyFailureReachesTheCaller() throws IOException {
    String write = "echo x | dd of=\"$0\" conv=notrunc bs=1K seek=200";
    volume.trouble = done -> done.complete(new NoSpaceException("full"));
    assertFails(write, "No space");
    volume.trouble = done -> done.complete(new IOException("lost"));
    assertFails(write, "Input/output error");
    assertFails("cat \"$0\" >copy", "Input/output error");
    assertFails("fallocate -p -l 1M \"$0\"", "Input/output error");
    volume.trouble =
        _ -> {
          throw new AssertionError("a bug");
        };
    assertFails(write, "Input/output error");
    assertFails("cat \"$0\" >copy", "Input/output error");

    sh("sync \"$0\"").succeeded();
    volume.flushFailure = new IOException("lost");
    assertFails("sync \"$0\"", "Input/output error");
  }

  /** The troublesome byte lies in the second of the pieces that Linux makes of each request. */
  @ParameterizedTest
  @CsvSource({
    "none, native",
    "none, threads",
    "none, io_uring",
    "writeback, threads",
    "writeback, io_uring"
  })
  void qemuHearsOfAFailureInTheMiddleOfALongRequest(String cache, String aio) throws IOException {
    Run sound = qemuIo(cache, aio, "write -P 7 0 1M", "read -P 7 0 1M");
    assumeTrue(!sound.err().contains("io_uring"), "this kernel or qemu has no io_uring");
    sound.succeeded();
    assertThat(volume.bytes).containsOnly(7);

    volume.trouble = done -> done.complete(new IOException("lost"));
    assertThat(qemuIo(cache, aio, "read 0 1M").out()).contains("read failed: Input/output error");
    assertThat(qemuIo(cache, aio, "write 0 1M").out()).contains("write failed: Input/output error");
  }

  private Run qemuIo(String cache, String aio, String... commands) throws IOException {
    return Run.of(
        Run.command(
            "env",
            "LC_ALL=C",
            Programs.require("qemu-io"),
            List.of("--format=raw", "--cache=" + cache, "--aio=" + aio),
            Stream.of(commands).map(command -> "--cmd=" + command).toList(),
            mount.file()));
  }

  @Test
  void aLoopDeviceWithDirectIoHearsOfAFailedWriteWithoutASync() throws IOException {
    try (LoopDevice loop = LoopDevice.over(mount.file(), 512)) {
      Run.of("losetup", "--direct-io=on", loop.path()).succeeded();
      volume.trouble = done -> done.complete(new IOException("lost"));
      assertFails(
          "dd if=" + loop.path() + " of=copy bs=512K count=1 iflag=direct", "Input/output error");
      assertFails(
          "dd if=/dev/zero of=" + loop.path() + " bs=512K count=1 oflag=direct",
          "Input/output error");
    }
  }

  @Test
  void aLoopDeviceHearsOfAFailureInTheMiddleOfALongRequest() throws IOException {
    try (LoopDevice loop = LoopDevice.over(mount.file(), 512)) {
      volume.trouble = done -> done.complete(new IOException("lost"));
      assertFails(
          "dd if=" + loop.path() + " of=copy bs=512K count=1 iflag=direct,fullblock",
          "Input/output error");
      assertFails(
          "dd if=/dev/zero of=" + loop.path() + " bs=512K count=1 oflag=direct conv=fsync",
          "Input/output error");
      sh("sync \"$0\"").succeeded();
    }
  }

  @Test
  void aProgramGoesOnWhenThereIsRoomAgainButALoopDeviceDoesNot() throws IOException {
    volume.trouble = done -> done.complete(new NoSpaceException("full"));
    sh("""
       exec 3<>"$0"
       if dd if=/dev/zero bs=512K count=1 >&3; then exit 1; fi
       dd if=/dev/null conv=fsync >&3
       """)
        .succeeded();
    try (LoopDevice loop = LoopDevice.over(mount.file(), 512)) {
      Run _ = sh("dd if=/dev/zero of=" + loop.path() + " bs=512K count=1 oflag=direct");
      volume.trouble = done -> done.complete(null);
      assertFails("sync " + loop.path(), "Input/output error");
      assertFails("sync " + loop.path(), "Input/output error");
    }
  }

  @Test
  void closingAnswersWhatHasStartedAndOutlastsAnOpenFile() throws Exception {
    CompletableFuture<Completion> started = new CompletableFuture<>();
    volume.trouble = started::complete;
    Process writer =
        command(
                "exec 3<>\"$0\"; echo x | dd bs=1K seek=200 conv=notrunc >&3 || :; read -r _; cat <&3")
            .start();
    try {
      Completion write = started.get(1, TimeUnit.MINUTES);
      CompletableFuture<Void> closing = CompletableFuture.runAsync(mount::close);
      try {
        assertThatThrownBy(() -> closing.get(400, TimeUnit.MILLISECONDS))
            .isInstanceOf(TimeoutException.class);
      } finally {
        write.complete(null);
      }
      closing.get();
      writer.outputWriter().append('\n').close();
      assertThat(writer.errorReader().readAllAsString())
          .contains("2 bytes copied", "cat: -: Transport endpoint is not connected");
    } finally {
      writer.destroyForcibly();
    }
  }

  @Test
  void aReadOnlyDeviceIsMountedReadOnly() throws IOException {
    mount.close();
    volume.isReadOnly = true;
    mount = FuseMount.start(folder, "tank", volume);
    assertFails("echo x | dd of=\"$0\" conv=notrunc", "Read-only file system");
  }

  @Test
  void aFolderThatIsTakenIsLeftAlone() throws IOException {
    Path link = Files.createSymbolicLink(scratch.resolve("link"), folder);
    assertThatThrownBy(() -> MountPoint.prepare(link)).hasMessageContaining("another daemon");
    assertThatThrownBy(() -> MountPoint.prepare(scratch)).hasMessageContaining("not empty");
    assertThatThrownBy(() -> MountPoint.prepare(scratch.resolve("x/y")))
        .hasMessageContaining("create it");
    Path file = Files.createFile(scratch.resolve("file"));
    assertThatThrownBy(() -> MountPoint.prepare(file)).hasMessageContaining("not a usable folder");
    sh("test -f \"$0\"").succeeded();
  }
}
