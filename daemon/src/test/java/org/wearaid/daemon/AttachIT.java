package org.wearaid.daemon;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.wearaid.block.testing.LoopDevice;
import org.wearaid.block.testing.Programs;
import org.wearaid.block.testing.Run;
import org.wearaid.daemon.attach.Attachment;
import org.wearaid.daemon.control.ControlClient;

/** The steps are in a script, which also runs in a guest whose kernel has an NBD client. */
class AttachIT extends EndToEnd {
  @Test
  void ext4AndXfsSurviveTrimsRestartsAndAKill() throws IOException {
    assumeRoot();
    Stream.of("mkfs.ext4", "mkfs.xfs", "sfdisk").forEach(Programs::require);
    Run run = Run.of(inFolder(CHECKOUT.resolve("scripts/check-attach"), "fuse"));
    assertThat(run.succeeded().out()).endsWith("Passed.\n");
  }

  @Test
  void aVolumeNeverGetsASecondDevice() throws Exception {
    assumeRoot();
    Path before = Files.createDirectory(folder.resolve("before"));
    Path socket = folder.resolve("control");
    Path file = blanks("member", 1).getFirst();
    Path member = closeLater(LoopDevice.over(file, 512)).path();
    wearaid("create", "--level", "stripe", "--name", "tank", member).succeeded();
    Served daemon = start("serve", "--control", socket, "--fuse", before.resolve("fuse"), member);
    // A kill would leave the mount behind.
    ProcessHandle process = ProcessHandle.of(daemon.pid()).orElseThrow();
    closeLater(
        () -> {
          process.destroy();
          process.onExit().join();
        });
    ControlClient client = new ControlClient(socket);
    closeLater(
        () -> {
          if (client.isListening()) {
            for (Attachment attachment : Attachment.of(client)) {
              attachment.detach();
            }
          }
        });

    // An attach under way holds up another, whatever its runtime folder and its path to the socket.
    Path link = Files.createSymbolicLink(folder.resolve("link"), socket);
    Process waiting;
    try (FileChannel lock =
            FileChannel.open(
                folder.resolve("control.attach"),
                StandardOpenOption.CREATE,
                StandardOpenOption.WRITE);
        var _ = lock.lock()) {
      waiting = command("attach", "--control", link).start();
      Pattern waiter = Pattern.compile("-> POSIX +ADVISORY +WRITE +" + waiting.pid() + " ");
      while (!waiter.matcher(Files.readString(Path.of("/proc/locks"))).find()) {
        assertThat(waiting.isAlive()).as("attach waits for the lock").isTrue();
        Thread.sleep(20);
      }
    }
    assertThat(waiting.waitFor()).isZero();
    Path device = Path.of(waiting.inputReader().readLine());

    Path after = Files.move(before, folder.resolve("after"));
    try {
      assertThat(attach(client)).as("with its file under another path").isEqualTo(device);
    } finally {
      Files.move(after, before);
    }

    try (var _ = FileChannel.open(device)) {
      Run.of("losetup", "--detach", device).succeeded();
      assertThatThrownBy(() -> attach(client)).hasMessageContaining("last user closes it");
    }

    // With the member gone, the flush fails; that the device lingers must not hide it.
    Attachment attachment = Attachment.at(attach(client));
    try (FileChannel holder = FileChannel.open(attachment.path(), StandardOpenOption.WRITE)) {
      holder.write(ByteBuffer.wrap(new byte[] {1}));
      Run.of("truncate", "--size=0", file).succeeded();
      Run.of("losetup", "--set-capacity", member).succeeded();
      assertThatThrownBy(attachment::detach).hasMessageContainingAll("still open", "were lost");
    }
  }

  private static Path attach(ControlClient client) throws IOException {
    return Attachment.attach(client, null, Duration.ofMinutes(2));
  }

  private static void assumeRoot() {
    assumeTrue(
        Stream.of("/dev/fuse", "/dev/loop-control").map(Path::of).allMatch(Files::isWritable),
        "attaching needs root");
  }
}
