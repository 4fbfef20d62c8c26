package org.wearaid.daemon;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.wearaid.block.testing.Run;

/** A daemon that a test has started. */
final class Served implements Closeable {
  private static final String READY = "ready ";

  private final Process process;
  private final Path log;
  private final List<String> lines = new ArrayList<>();

  Served(ProcessBuilder command, Path log) throws IOException {
    this.log = log;
    process = command.redirectError(log.toFile()).start();
    CompletableFuture.delayedExecutor(Run.PATIENCE_MINUTES, TimeUnit.MINUTES).execute(this::close);
  }

  Served awaitReady() throws IOException {
    while (lines.isEmpty() || !lines.getLast().startsWith(READY)) {
      String line = process.inputReader().readLine();
      assertThat(line).as("the daemon ended early: %s", log()).isNotNull();
      lines.add(line);
    }
    return this;
  }

  /** Its stdout, up to the ready line. */
  List<String> lines() {
    return lines;
  }

  /** Waits for it. */
  String nextLine() throws IOException {
    return process.inputReader().readLine();
  }

  String uri() {
    return lines.getLast().substring(READY.length());
  }

  long pid() {
    return process.pid();
  }

  String log() throws IOException {
    return Files.readString(log);
  }

  void signal(String name) throws IOException {
    Run.of("sh", "-c", "kill -s " + name + " " + process.pid()).succeeded();
  }

  void assertExit(int exitCode) throws IOException {
    assertThat(Run.exitCodeOf(process)).as("%s", log()).isEqualTo(exitCode);
  }

  /** As with kill -9. */
  @Override
  public void close() {
    process.destroyForcibly().onExit().join();
  }
}
