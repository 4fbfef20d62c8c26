package org.wearaid.daemon.service;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.lang.reflect.Proxy;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.wearaid.array.Drive;
import org.wearaid.array.OpenMode;
import org.wearaid.block.BlockDevice;
import org.wearaid.daemon.member.Members;
import org.wearaid.emu.Timing;

class OpenDrivesTest {
  @Test
  @Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
  void drivesThatHangInClosingHoldUpNothing() throws IOException {
    CompletableFuture<Boolean> answers = new CompletableFuture<>();
    CompletableFuture<Boolean> soundIsClosed = new CompletableFuture<>();
    List<Drive> members =
        List.of(
            closedBy("released", answers::join),
            closedBy("hung", answers::join),
            closedBy("sound", () -> soundIsClosed.complete(true)));
    OpenDrives drives =
        new OpenDrives(
            new Members(members, List.of()), OpenMode.READ_WRITE, Timing.NORMAL, List::of);

    drives.release(drives.held().getFirst());
    assertThat(drives.snapshot().drives()).extracting(Drive::path).containsExactly("hung", "sound");
    drives.close(Duration.ofMillis(50));
    assertThat(soundIsClosed).succeedsWithin(Duration.ofSeconds(30));
    answers.complete(true);
  }

  private static Drive closedBy(String name, Runnable close) {
    Object device =
        Proxy.newProxyInstance(
            BlockDevice.class.getClassLoader(),
            new Class<?>[] {BlockDevice.class},
            (_, method, _) -> {
              if (method.getName().equals("equals")) {
                return false;
              }
              close.run();
              return null;
            });
    return new Drive(name, (BlockDevice) device);
  }
}
