package org.wearaid.daemon.cli;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.function.LongSupplier;

/** Progress of long work: one line that is rewritten on a terminal, else a line now and then. */
final class ProgressLine implements AutoCloseable {
  private static final String REWRITE = "\r\033[K";
  private static final Duration FIRST_LINE = Duration.ofSeconds(2);
  private static final Duration NEXT_LINE = Duration.ofSeconds(30);

  private final String task;
  private final PrintStream out;
  private final boolean isTerminal;
  private final LongSupplier nanos;
  private long dueNanos;

  ProgressLine(String task, PrintStream out, boolean isTerminal, LongSupplier nanos) {
    this.task = task;
    this.out = out;
    this.isTerminal = isTerminal;
    this.nanos = nanos;
    dueNanos = nanos.getAsLong() + FIRST_LINE.toNanos();
  }

  static ProgressLine onStderr(String task) {
    return new ProgressLine(task, System.err, stderrIsTerminal(), System::nanoTime);
  }

  private static boolean stderrIsTerminal() {
    try {
      Path stderr = Files.readSymbolicLink(Path.of("/proc/self/fd/2"));
      return stderr.startsWith("/dev/pts") || stderr.toString().startsWith("/dev/tty");
    } catch (IOException _) {
      return false;
    }
  }

  /** Words an object of {@code status} that has the keys of progress. */
  static String describe(JsonNode progress) {
    long doneBytes = progress.path("done_bytes").asLong();
    long totalBytes = progress.path("total_bytes").asLong();
    long percent = totalBytes == 0 ? 0 : Math.min(100, 100 * doneBytes / totalBytes);
    String text = percent + "% of " + Units.size(totalBytes);
    if (progress.hasNonNull("paused")) {
      return text + ", paused: " + progress.path("paused").asText();
    }
    return progress.hasNonNull("seconds_left")
        ? text + ", " + Units.time(progress.path("seconds_left").asLong()) + " left"
        : text;
  }

  void show(JsonNode progress) {
    String line = task + ": " + describe(progress);
    if (isTerminal) {
      out.print(REWRITE + line);
      out.flush();
    } else if (nanos.getAsLong() - dueNanos >= 0) {
      out.println(line);
      dueNanos = nanos.getAsLong() + NEXT_LINE.toNanos();
    }
  }

  @Override
  public void close() {
    if (isTerminal) {
      out.print(REWRITE);
      out.flush();
    }
  }
}
