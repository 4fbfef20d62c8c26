package org.wearaid.daemon.smart;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.wearaid.block.linux.Node;
import org.wearaid.daemon.Await;
import org.wearaid.model.wear.WearReading;
import org.wearaid.model.wear.WearSource;

/** A script stands in for smartctl, and a file for the device. */
class SmartPollerTest {
  private static final Duration SOON = Duration.ofMillis(20);
  private static final Duration NEVER = Duration.ofHours(1);

  @TempDir Path folder;

  private SmartPoller start(Duration patience) throws IOException {
    Path device = Files.createFile(folder.resolve("drive"));
    Smartctl smartctl = new Smartctl(folder + "/smartctl", patience, folder);
    return SmartPoller.start(
        device, Node.of(device), new SmartPoller.Schedule(smartctl, SOON, SOON));
  }

  private void put(String name, String content) throws IOException {
    Path next = Files.writeString(folder.resolve("next"), content);
    Files.move(next, folder.resolve(name), StandardCopyOption.ATOMIC_MOVE);
  }

  private static void awaitLife(SmartPoller poller, double life) throws IOException {
    Await.until(() -> poller.reading() != null && poller.reading().lifeUsed() == life);
  }

  private static void awaitProblem(SmartPoller poller, String words) throws IOException {
    Await.until(() -> String.valueOf(poller.problem()).contains(words));
  }

  @Test
  void itFollowsTheDriveAndKeepsTheLastReadingThroughEveryKindOfFailure() throws IOException {
    put("report", FakeSmartctl.nvmeReport(7));
    try (SmartPoller poller = start(NEVER)) {
      awaitProblem(poller, "install smartmontools");
      assertThat(poller.reading()).isNull();
      FakeSmartctl.install(folder, "exec cat " + folder.resolve("report"));
      awaitLife(poller, 0.07);
      assertThat(poller.reading().source()).isEqualTo(WearSource.SMART);
      assertThat(poller.reading().step()).isEqualTo(0.01);

      put("report", "{\"smartctl\": ");
      awaitProblem(poller, "cut short");
      WearReading last = poller.reading();
      put("report", "{\"smartctl\": {}}");
      awaitProblem(poller, "does not tell");
      assertThat(poller.reading()).isSameAs(last);

      put("report", FakeSmartctl.nvmeReport(8));
      awaitLife(poller, 0.08);
      Await.until(() -> poller.problem() == null);

      put("drive", "another");
      put("report", FakeSmartctl.nvmeReport(0));
      awaitProblem(poller, "another drive");
      assertThat(poller.reading().lifeUsed()).isEqualTo(0.08);
    }
  }

  @Test
  void oneThatHangsIsKilledAndTheDriveIsAskedAgain() throws IOException {
    Path pid = folder.resolve("pid");
    FakeSmartctl.install(
        folder,
        "[ -e %s ] && exec echo '%s'\n%s"
            .formatted(pid, FakeSmartctl.nvmeReport(3), FakeSmartctl.hang(pid)));
    try (SmartPoller poller = start(Duration.ofMillis(500))) {
      awaitLife(poller, 0.03);
      FakeSmartctl.awaitEnd(pid);
    }
  }
}
