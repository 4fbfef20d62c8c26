package org.wearaid.daemon.log;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.time.Duration;
import java.time.OffsetDateTime;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.TimeUnit;

/**
 * Lines on their way to a reader that may be slow or gone. Any thread adds, and never waits for the
 * sink; a thread of the queue's own writes. The monitor guards the state, and is never held during
 * a write.
 *
 * <p>Each line is either written, in the order of adding, or counted as dropped. A notice with the
 * count takes the place of dropped lines.
 */
final class LineQueue {
  /** What a line takes on the heap beside its bytes. */
  static final int LINE_OVERHEAD_BYTES = 48;

  /** As in simplelogger.properties. */
  private static final String TIME_PATTERN = "yyyy-MM-dd'T'HH:mm:ssXXX";

  private final Sink sink;
  private final int capacityBytes;

  /** The first one stays until it is written. */
  private final Deque<Entry> entries = new ArrayDeque<>();

  private long queuedBytes;
  private long droppedCount;
  private long finishedCount;

  /** The lines dropped since the last entry. While there are any, no line is taken. */
  private long gapCount;

  /** Where lines go. */
  @FunctionalInterface
  interface Sink {
    /** May wait for ever. Returns whether all the bytes were written. */
    boolean write(byte[] bytes);
  }

  private sealed interface Entry {}

  private record Gap(long lineCount) implements Entry {}

  private static final class Line implements Entry {
    final byte[] bytes;

    Line(byte[] bytes) {
      this.bytes = bytes;
    }

    int heapBytes() {
      return bytes.length + LINE_OVERHEAD_BYTES;
    }
  }

  private LineQueue(Sink sink, int capacityBytes) {
    this.sink = sink;
    this.capacityBytes = capacityBytes;
  }

  /** The writer lives as long as the process, and does not keep it alive. */
  static LineQueue start(String threadName, Sink sink, int capacityBytes) {
    LineQueue queue = new LineQueue(sink, capacityBytes);
    Thread.ofPlatform().daemon().name(threadName).start(queue::writeForEver);
    return queue;
  }

  /** Takes the array for its own. */
  synchronized void add(byte[] bytes) {
    Line line = new Line(bytes);
    if (gapCount == 0 && queuedBytes + line.heapBytes() <= capacityBytes) {
      entries.add(line);
      queuedBytes += line.heapBytes();
      notifyAll();
    } else {
      gapCount++;
      droppedCount++;
      endGapIfThereIsRoom();
    }
  }

  /** For lack of room, or because the sink failed. */
  synchronized long droppedCount() {
    return droppedCount;
  }

  /**
   * Waits until the queue is empty, but no longer than {@code limit}, nor than {@code stall} for
   * one line. Returns whether it is.
   */
  synchronized boolean drain(Duration stall, Duration limit) {
    long startNanos = System.nanoTime();
    long progressNanos = startNanos;
    boolean wasInterrupted = false;
    for (long seenCount = finishedCount; !entries.isEmpty(); ) {
      long nowNanos = System.nanoTime();
      if (seenCount != finishedCount) {
        seenCount = finishedCount;
        progressNanos = nowNanos;
      }
      long leftNanos =
          Math.min(
              stall.toNanos() - (nowNanos - progressNanos),
              limit.toNanos() - (nowNanos - startNanos));
      if (leftNanos <= 0) {
        break;
      }
      try {
        TimeUnit.NANOSECONDS.timedWait(this, leftNanos);
      } catch (InterruptedException _) {
        wasInterrupted = true;
      }
    }
    if (wasInterrupted) {
      Thread.currentThread().interrupt();
    }
    return entries.isEmpty();
  }

  /** Not at the first free byte, or a slow reader would get a notice for every line. */
  private void endGapIfThereIsRoom() {
    assert Thread.holdsLock(this);
    if (gapCount > 0 && queuedBytes <= capacityBytes / 2) {
      entries.add(new Gap(gapCount));
      gapCount = 0;
      notifyAll();
    }
  }

  private void writeForEver() {
    long untoldCount = 0;
    while (true) {
      Entry entry = awaitFirst();
      if (entry instanceof Gap(long lineCount)) {
        untoldCount += lineCount;
      }
      if (untoldCount > 0 && sink.write(notice(untoldCount))) {
        untoldCount = 0;
      }
      // No line overtakes the notice of those before it.
      boolean isDropped =
          entry instanceof Line line && (untoldCount > 0 || !sink.write(line.bytes));
      if (isDropped) {
        untoldCount++;
      }
      finishFirst(isDropped);
    }
  }

  private synchronized Entry awaitFirst() {
    while (entries.isEmpty()) {
      try {
        wait();
      } catch (InterruptedException _) {
        // Nothing ends the writer, since the last lines of a process matter most.
      }
    }
    return entries.getFirst();
  }

  private synchronized void finishFirst(boolean isDropped) {
    if (entries.removeFirst() instanceof Line line) {
      queuedBytes -= line.heapBytes();
    }
    if (isDropped) {
      droppedCount++;
    }
    finishedCount++;
    endGapIfThereIsRoom();
    notifyAll();
  }

  private static byte[] notice(long lineCount) {
    String time =
        OffsetDateTime.now(ZoneId.systemDefault())
            .format(DateTimeFormatter.ofPattern(TIME_PATTERN));
    String lines = lineCount == 1 ? "1 line" : lineCount + " lines";
    return (time + " WARN Dropped " + lines + " here, which the log did not take\n")
        .getBytes(US_ASCII);
  }
}
