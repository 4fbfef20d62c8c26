package org.wearaid.daemon.log;

import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.wearaid.daemon.linux.Handle;
import org.wearaid.daemon.linux.Native;

/**
 * The process's stdout and stderr, which are static as {@link System#err} is. Safe for all threads.
 *
 * <p>A logger's asynchronous appender would not do: {@code ready}, errors and uncaught exceptions
 * go past the logger, and must stay in order with its lines.
 */
public final class StandardStreams {
  private static final int STDOUT = 1;
  private static final int STDERR = 2;
  private static final int QUEUE_BYTES = 1 << 20;
  private static final Duration STALL = Duration.ofSeconds(2);
  private static final Duration DRAIN_LIMIT = Duration.ofSeconds(10);
  private static final int F_SETFL = 4;
  private static final int O_WRONLY = 1;
  private static final int O_NOCTTY = 0400;
  private static final int O_NONBLOCK = 04000;
  private static final int S_IFMT = 0170000;
  private static final int S_IFIFO = 0010000;

  private static volatile List<LineQueue> queues = List.of();

  private StandardStreams() {}

  /** From now on, printing never waits for a reader. Call it once, before other threads start. */
  public static void stopBlocking() {
    LineQueue err = LineQueue.start("stderr", new DescriptorSink(STDERR), QUEUE_BYTES);
    // One reader gets the lines of both in order; of two, neither holds up the other.
    if (haveOneReader()) {
      queues = List.of(err);
    } else {
      queues = List.of(err, LineQueue.start("stdout", new DescriptorSink(STDOUT), QUEUE_BYTES));
    }
    System.setErr(streamInto(err, System.err));
    System.setOut(streamInto(queues.getLast(), System.out));
    unblockNativeWriters();
  }

  /** How many lines of either stream were never written. */
  public static long droppedLines() {
    return queues.stream().mapToLong(LineQueue::droppedCount).sum();
  }

  /** Waits for what was printed to be written, as long as it is being read, and within a bound. */
  public static void drain() {
    System.out.flush();
    System.err.flush();
    long startNanos = System.nanoTime();
    for (LineQueue queue : queues) {
      boolean _ = queue.drain(STALL, DRAIN_LIMIT.minusNanos(System.nanoTime() - startNanos));
    }
  }

  private static PrintStream streamInto(LineQueue queue, PrintStream replaced) {
    replaced.flush();
    return new PrintStream(new LineSplitter(queue::add), false, replaced.charset());
  }

  private static boolean haveOneReader() {
    try {
      return Files.isSameFile(pathOf(STDOUT), pathOf(STDERR));
    } catch (IOException _) {
      return false;
    }
  }

  /**
   * The JVM and libfuse write to the descriptor themselves, and the JVM stops every thread
   * meanwhile. A queue would lose its dying words, so they fail instead when there is no room. The
   * pipe or terminal is opened anew, since its flags are shared with whoever handed it down. A
   * socket cannot be, so only one of this process's own is changed. A file has no reader.
   */
  private static void unblockNativeWriters() {
    if (isOwnJournalStream(STDERR)) {
      int _ = Native.libc("fcntl").attempt(STDERR, F_SETFL, O_NONBLOCK);
    } else if (isPipe(STDERR) || (int) Native.libc("isatty").call(STDERR) == 1) {
      int opened = Handle.tryOpen(pathOf(STDERR), O_WRONLY | O_NOCTTY | O_NONBLOCK);
      if (opened >= 0) {
        try (Handle own = new Handle(opened)) {
          int _ = Native.libc("dup2").attempt(own.number(), STDERR);
        }
      }
    }
  }

  /** Whether systemd made it for this very process; see systemd.exec(5). */
  private static boolean isOwnJournalStream(int descriptor) {
    try {
      Map<String, Object> file = Files.readAttributes(pathOf(descriptor), "unix:dev,ino");
      return (file.get("dev") + ":" + file.get("ino")).equals(System.getenv("JOURNAL_STREAM"))
          && Long.toString(ProcessHandle.current().pid()).equals(System.getenv("SYSTEMD_EXEC_PID"));
    } catch (IOException _) {
      return false;
    }
  }

  private static boolean isPipe(int descriptor) {
    try {
      return ((int) Files.getAttribute(pathOf(descriptor), "unix:mode") & S_IFMT) == S_IFIFO;
    } catch (IOException _) {
      return false;
    }
  }

  private static Path pathOf(int descriptor) {
    return Path.of("/proc/self/fd/" + descriptor);
  }
}
