package org.wearaid.daemon;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;
import org.wearaid.block.testing.LoopDevice;
import org.wearaid.block.testing.Run;

/** Runs {@code scripts/wearaid} in a folder of the test's own, default sockets included. */
abstract class EndToEnd {
  static final int MIB = 1 << 20;
  static final Path CHECKOUT = Path.of("").toAbsolutePath().getParent();
  private static final Path LAUNCHER = CHECKOUT.resolve("scripts/wearaid");

  @TempDir Path folder;
  private final Deque<Closeable> leftovers = new ArrayDeque<>();
  private final SplittableRandom random = new SplittableRandom(1);

  /** Gets the build's messages out of the way of tests that read stderr. */
  @BeforeAll
  static void build() throws IOException {
    Run.of(Run.command(LAUNCHER, "--version")).succeeded();
  }

  @AfterEach
  void cleanUp() throws IOException {
    for (Closeable leftover : leftovers) {
      leftover.close();
    }
  }

  <T extends Closeable> T closeLater(T closeable) {
    leftovers.push(closeable);
    return closeable;
  }

  /** Any command, kept to the folder. It gets SIGINT even if the tests run in the background. */
  ProcessBuilder inFolder(Object... words) {
    return Run.command(
            "env",
            "--default-signal=INT",
            "XDG_RUNTIME_DIR=" + folder,
            "TMPDIR=" + folder,
            Run.command(List.of(), words).command())
        .directory(folder.toFile());
  }

  ProcessBuilder command(Object... arguments) {
    return inFolder(Run.command(LAUNCHER, arguments).command());
  }

  Run wearaid(Object... arguments) throws IOException {
    return Run.of(command(arguments));
  }

  Served start(Object... arguments) throws IOException {
    return start(command(arguments));
  }

  Served start(ProcessBuilder command) throws IOException {
    return closeLater(new Served(command, Files.createTempFile(folder, "daemon", ".log")))
        .awaitReady();
  }

  JsonNode status() throws IOException {
    return json(wearaid("status", "--json"));
  }

  static JsonNode json(Run run) throws IOException {
    return new ObjectMapper()
        .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
        .readTree(run.succeeded().out());
  }

  /** Asserts the exit code, and that the error is one line that holds each of the words. */
  static void assertError(Run run, int exitCode, Object... words) {
    assertThat(run.exitCode()).as("%s", run).isEqualTo(exitCode);
    assertThat(run.out()).isEmpty();
    assertThat(run.err()).hasLineCount(1).startsWith("wearaid: ");
    for (Object word : words) {
      assertThat(run.err()).contains(word.toString());
    }
  }

  /** Makes blank files of the smallest size for a member, under a prefix that may hold a folder. */
  List<Path> blanks(String prefix, int count) throws IOException {
    List<Path> files = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      files.add(LoopDevice.sparseFile(folder.resolve(prefix + i), 64 * MIB));
    }
    return files;
  }

  List<Path> create(String level, List<Path> members) throws IOException {
    assertThat(wearaid("create", "--level", level, members).succeeded().err()).isEmpty();
    return members;
  }

  Path noise(String name, long sizeBytes) throws IOException {
    byte[] bytes = new byte[Math.toIntExact(sizeBytes)];
    random.nextBytes(bytes);
    return Files.write(folder.resolve(name), bytes);
  }

  /** Writes new data to the volume's start and flushes it. Returns the file that holds it. */
  Path store(Served daemon, long sizeBytes) throws IOException {
    Path image = noise("image", sizeBytes);
    Run.of("nbdcopy", "--flush", image, daemon.uri()).succeeded();
    return image;
  }

  /** Past the image's end, the volume must be zero. */
  static void assertHolds(Served daemon, Path image) throws IOException {
    Run.of("qemu-img", "compare", "-f", "raw", "-F", "raw", image, daemon.uri()).succeeded();
  }

  void stop(Served daemon) throws IOException {
    wearaid("stop").succeeded();
    daemon.assertExit(0);
  }
}
