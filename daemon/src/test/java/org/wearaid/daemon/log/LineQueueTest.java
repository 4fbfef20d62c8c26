package org.wearaid.daemon.log;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.PrintStream;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Semaphore;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.wearaid.daemon.Await;

@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class LineQueueTest {
  private static final Duration EVER = Duration.ofDays(1);
  private static final Duration MOMENT = Duration.ofMillis(20);
  private static final int FOUR_LINES_BYTES = 4 * (2 + LineQueue.LINE_OVERHEAD_BYTES);
  private static final int PLENTY = 1 << 20;

  private final List<String> written = Collections.synchronizedList(new ArrayList<>());

  /** The reader takes a line for each permit. */
  private final Semaphore reader = new Semaphore(0);

  private volatile boolean isBroken;

  private boolean write(byte[] bytes) {
    reader.acquireUninterruptibly();
    String line = new String(bytes, UTF_8);
    return !isBroken
        && written.add(line.replaceFirst("^\\d{4}-\\S+ WARN (Dropped \\d+) .*", "$1").strip());
  }

  private LineQueue queue(int capacityBytes) {
    return LineQueue.start("test", this::write, capacityBytes);
  }

  private static void add(LineQueue queue, String letters) {
    letters.chars().forEach(letter -> queue.add(new byte[] {(byte) letter, '\n'}));
  }

  @Test
  void aFullQueueDropsNewLinesAndSaysHowManyInTheirPlace() throws IOException {
    LineQueue queue = queue(FOUR_LINES_BYTES);
    add(queue, "abcdefg");
    assertThat(queue.droppedCount()).isEqualTo(3);

    letRead(1);
    add(queue, "h");
    letRead(1);
    add(queue, "i");
    reader.release(PLENTY);
    assertThat(queue.drain(EVER, EVER)).isTrue();
    assertThat(written).containsExactly("a", "b", "c", "d", "Dropped 4", "i");
    assertThat(queue.droppedCount()).isEqualTo(4);
  }

  /** Returns once the writer waits with the line after them. */
  private void letRead(int lineCount) throws IOException {
    int expected = written.size() + lineCount;
    reader.release(lineCount);
    Await.until(() -> written.size() == expected && reader.hasQueuedThreads());
  }

  @Test
  void theNoticeNeedsNoLaterLine() {
    LineQueue queue = queue(FOUR_LINES_BYTES);
    add(queue, "abcde");
    reader.release(PLENTY);
    assertThat(queue.drain(EVER, EVER)).isTrue();
    queue.add(new byte[FOUR_LINES_BYTES]);
    assertThat(queue.drain(EVER, EVER)).isTrue();
    assertThat(written).containsExactly("a", "b", "c", "d", "Dropped 1", "Dropped 1");
  }

  @Test
  void linesThatTheSinkRefusesAreCountedToo() {
    LineQueue queue = queue(PLENTY);
    reader.release(PLENTY);
    isBroken = true;
    add(queue, "abc");
    assertThat(queue.drain(EVER, EVER)).isTrue();
    isBroken = false;
    add(queue, "de");
    assertThat(queue.drain(EVER, EVER)).isTrue();
    assertThat(written).containsExactly("Dropped 3", "d", "e");
    assertThat(queue.droppedCount()).isEqualTo(3);
  }

  @Test
  void drainingGivesUpOnAReaderThatStallsOrNeverCatchesUp() {
    LineQueue stalled = queue(PLENTY);
    add(stalled, "a");
    assertThat(stalled.drain(MOMENT, EVER)).isFalse();

    LineQueue[] endless = new LineQueue[1];
    endless[0] =
        LineQueue.start(
            "test",
            bytes -> {
              LockSupport.parkNanos(1_000_000);
              if (!isBroken) {
                endless[0].add(bytes);
              }
              return true;
            },
            PLENTY);
    add(endless[0], "a");
    assertThat(endless[0].drain(EVER, MOMENT)).isFalse();
    isBroken = true;
  }

  @Test
  void linesOfManyThreadsArriveWholeAndInOrderEvenFromInterruptedOnes()
      throws InterruptedException {
    LineQueue queue = queue(PLENTY);
    reader.release(PLENTY);
    PrintStream stream = new PrintStream(new LineSplitter(queue::add), false, UTF_8);
    List<Thread> threads = new ArrayList<>();
    for (String name : List.of("ä", "b", "c")) {
      Runnable print =
          () -> {
            Thread.currentThread().interrupt();
            IntStream.range(0, 1000).forEach(i -> stream.printf("%s %d%n", name, i));
          };
      threads.add(Thread.ofPlatform().name(name).start(print));
    }
    for (Thread thread : threads) {
      thread.join();
    }
    Thread.currentThread().interrupt();
    assertThat(queue.drain(EVER, EVER)).isTrue();
    assertThat(Thread.interrupted()).isTrue();

    assertThat(written).hasSize(3000);
    for (Thread thread : threads) {
      String name = thread.getName();
      assertThat(written)
          .filteredOn(line -> line.startsWith(name))
          .isEqualTo(IntStream.range(0, 1000).mapToObj(i -> name + " " + i).toList());
    }
  }

  @Test
  void aLineWithoutAnEndIsBoundedAndGoesOnWhenFlushed() {
    List<Integer> lengths = new ArrayList<>();
    PrintStream stream =
        new PrintStream(new LineSplitter(line -> lengths.add(line.length)), false, UTF_8);
    stream.print("x".repeat(LineSplitter.MAX_LINE_BYTES + 5));
    assertThat(lengths).containsExactly(LineSplitter.MAX_LINE_BYTES);
    stream.flush();
    assertThat(lengths).containsExactly(LineSplitter.MAX_LINE_BYTES, 5);
  }
}
