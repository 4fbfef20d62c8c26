package org.wearaid.block.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** How a program ended, and what it printed. */
public record Run(List<String> command, int exitCode, String out, String err) {
  /** Only there to end a test that hangs. */
  public static final int PATIENCE_MINUTES = 10;

  /** Runs an installed program (see {@link Programs#require}) to its end. */
  public static Run of(String program, Object... arguments) throws IOException {
    return of(command(Programs.require(program), arguments));
  }

  public static Run of(ProcessBuilder builder) throws IOException {
    Path out = Files.createTempFile("run", ".out");
    Path err = Files.createTempFile("run", ".err");
    try {
      Process process = builder.redirectOutput(out.toFile()).redirectError(err.toFile()).start();
      process.getOutputStream().close();
      int exitCode = exitCodeOf(process);
      return new Run(builder.command(), exitCode, Files.readString(out), Files.readString(err));
    } finally {
      Files.delete(out);
      Files.delete(err);
    }
  }

  /** A command line, in which a list stands for its elements. */
  public static ProcessBuilder command(Object program, Object... arguments) {
    return new ProcessBuilder(
        Stream.concat(Stream.of(program), Stream.of(arguments))
            .flatMap(word -> word instanceof List<?> words ? words.stream() : Stream.of(word))
            .map(Object::toString)
            .toList());
  }

  /** Waits for the process to end. */
  public static int exitCodeOf(Process process) throws IOException {
    try {
      if (!process.waitFor(PATIENCE_MINUTES, TimeUnit.MINUTES)) {
        throw new AssertionError("still running: " + process.info());
      }
      return process.exitValue();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("while waiting for " + process.info());
    } finally {
      process.destroyForcibly();
    }
  }

  /** Asserts exit code 0. */
  public Run succeeded() {
    assertThat(exitCode).as("%s", this).isZero();
    return this;
  }
}
