package org.wearaid.daemon;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.wearaid.block.testing.Run;
import org.wearaid.emu.EmulatedSsd;
import org.wearaid.emu.spec.DriveSpec;
import org.wearaid.emu.spec.Preset;
import org.wearaid.erasure.Level;

/** The daemon's output goes to a named pipe, which the test holds open and reads when it likes. */
@Timeout(value = 180, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class BlockedLogIT extends RepairRig {
  private Path pipe;
  private RandomAccessFile reader;

  @BeforeEach
  void makePipe() throws IOException {
    pipe = folder.resolve("pipe");
    Run.of("mkfifo", pipe).succeeded();
    openPipe();
  }

  /** For writing too, or it would wait for a writer. */
  private void openPipe() throws IOException {
    reader = closeLater(new RandomAccessFile(pipe.toFile(), "rw"));
  }

  private void fillPipe() throws IOException {
    Run dd = Run.of(inFolder("LC_ALL=C", "dd", "if=/dev/zero", "of=pipe", "oflag=nonblock"));
    assertThat(dd.err()).contains("temporarily unavailable");
  }

  private ProcessBuilder redirected(String redirection, Object... arguments) {
    return inFolder("sh", "-c", "exec \"$@\" " + redirection, "sh", command(arguments).command());
  }

  @Test
  void badPagesAndADeletedMemberStopNothingWhileThePipeIsFull() throws IOException {
    List<Path> members = array(Level.RAID5, 3);
    Served daemon = start(redirected("2>pipe", "serve", members));
    Path image = store(daemon, 2 * MIB);
    fillPipe();

    overwrite(members.get(1), MIB, 8 * MIB);
    assertHolds(daemon, image);
    assertThat(now().at("/members/1/read_errors").asLong()).isPositive();
    // The JVM itself prints its threads, and stops them all meanwhile.
    daemon.signal("QUIT");
    image = store(daemon, 2 * MIB);

    Files.delete(members.get(1));
    Await.until(() -> now().at("/members/1/deleted").asBoolean());
    String fresh = blanks("new", 1).getFirst().toString();
    ask("replace", request().put("slot", 1).put("drive", fresh));
    Await.until(() -> now().path("rebuilds").isEmpty());
    assertThat(now().at("/members/1/path").asText()).isEqualTo(fresh);
    assertHolds(daemon, image);

    daemon.signal("TERM");
    daemon.assertExit(0);
  }

  @Test
  void linesThatNobodyTookAreCountedAndThoseThatWaitComeOutAtExit() throws IOException {
    List<Path> members = array(Level.RAID6, 4);
    Served daemon = start(redirected("2>pipe", "serve", "--metrics=127.0.0.1:0", members));
    assertThat(reader.readLine()).contains("Metrics are at");
    assertThat(now().path("log_dropped_lines").asLong(-1)).isZero();

    reader.close();
    ask("fail", request().put("slot", 0));
    String url = now().path("metrics_url").asText();
    Await.until(() -> now().path("log_dropped_lines").asLong() == 1);
    assertThat(Prometheus.get(url))
        .contains("wearaid_log_dropped_lines_total{array=\"volume\"} 1.0");

    openPipe();
    fillPipe();
    ask("fail", request().put("slot", 1));
    try (InputStream untilExit = new FileInputStream(pipe.toFile())) {
      reader.close();
      ask("stop", request());
      // Lets a daemon that would not wait for its reader go.
      LockSupport.parkNanos(Duration.ofMillis(500).toNanos());
      assertThat(new String(untilExit.readAllBytes(), UTF_8).replace("\0", ""))
          .containsSubsequence("WARN Dropped 1 line", "\n", "lot 1");
    }
    daemon.assertExit(0);
  }

  @Test
  void aDriveIsServedAndStoppedThoughNotEvenItsReadyLineIsRead() throws IOException {
    EmulatedSsd.create(folder.resolve("ssd"), DriveSpec.builder(64 * MIB, Preset.MLC).build());
    fillPipe();
    ProcessBuilder command = redirected(">pipe 2>&1", "emu", "serve", "--nbd=unix:nbd", "ssd");
    Served daemon = closeLater(new Served(command, folder.resolve("unused.log")));
    String uri = "nbd+unix:///?socket=" + folder.resolve("nbd");
    Await.until(() -> Run.of("nbdinfo", "--size", uri).exitCode() == 0);
    daemon.signal("TERM");
    daemon.assertExit(0);
  }
}
