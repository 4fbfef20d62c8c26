package org.wearaid.sim.trace;

import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** One pass over a trace, which stands on one request at a time. For one thread. */
public final class TraceReader implements Closeable {
  private static final int PAGE_SHIFT = Integer.numberOfTrailingZeros(Trace.PAGE_BYTES);
  private static final int DEVICE_SHIFT = Entry.ADDRESS_BITS - PAGE_SHIFT;
  private static final int MOST_DEVICES = 1 << (Long.SIZE - 1 - DEVICE_SHIFT);
  private static final long MOST_REQUEST_BYTES = 4L << 30;

  private final Lines lines;
  private final Parser parser;
  private final Fields fields;
  private final Set<String> titles;
  private final Tick tick;
  private final boolean tickIsGuess;
  private final Entry entry = new Entry();
  private final Devices devices = new Devices();
  private int titlesLeft;

  private int device;
  private boolean started;
  private long firstTicks;
  private double firstFraction;
  private double earliestSeconds;
  private double latestSeconds;
  private long lateRequests;
  private long emptyRequests;

  TraceReader(Lines lines, Head head, Parser parser, @Nullable Tick givenTick) {
    this.lines = lines;
    this.parser = parser;
    this.fields = new Fields(head.separator());
    List<String> above = head.titles(parser);
    this.titlesLeft = above.size();
    this.titles = above.stream().map(TraceReader::withoutMark).collect(Collectors.toSet());
    this.tick = Objects.requireNonNullElse(givenTick, parser.tick());
    this.tickIsGuess = givenTick == null && parser.guessesTick();
  }

  private static String withoutMark(String line) {
    return line.replace("\ufeff", "");
  }

  /** Moves to the next request, if there is one. A line that cannot be read is an error. */
  public boolean next() throws IOException {
    while (lines.next()) {
      if (titlesLeft > 0) {
        titlesLeft--;
        continue;
      }
      lines.splitInto(fields);
      try {
        if (fields.count() > 0 && parser.read(fields, entry) && accept()) {
          return true;
        }
      } catch (BadLine e) {
        // Files that were joined repeat their header.
        if (!titles.contains(withoutMark(lines.text()))) {
          throw new IOException(lines.place() + ": " + e.getMessage(), e);
        }
      }
    }
    return false;
  }

  private boolean accept() throws BadLine {
    if (entry.sizeBytes == 0) {
      emptyRequests++;
      return false;
    }
    if (entry.sizeBytes > MOST_REQUEST_BYTES && entry.op != Op.TRIM) {
      throw new BadLine("a request of " + entry.sizeBytes + " bytes is over 4 GiB; check the line");
    }
    device = devices.indexOf(entry.deviceName, entry.deviceNumber);
    if (device >= MOST_DEVICES) {
      throw new BadLine("more than " + MOST_DEVICES + " devices; check the order of the columns");
    }
    if (!started) {
      started = true;
      firstTicks = entry.ticks;
      firstFraction = entry.tickFraction;
    }
    double ticks = (double) (entry.ticks - firstTicks) + (entry.tickFraction - firstFraction);
    double seconds = ticks * tick.seconds;
    if (seconds < latestSeconds) {
      lateRequests++;
      earliestSeconds = Math.min(earliestSeconds, seconds);
    } else {
      latestSeconds = seconds;
    }
    return true;
  }

  public Op op() {
    return entry.op;
  }

  /** The time that the trace has spanned so far, which never falls. */
  public double seconds() {
    return latestSeconds - earliestSeconds;
  }

  /** Devices are numbered from 0 as they first appear. */
  public int device() {
    return device;
  }

  public long offsetBytes() {
    return entry.offsetBytes;
  }

  /** Above 0. */
  public long sizeBytes() {
    return entry.sizeBytes;
  }

  /** In a numbering in which the devices lie far apart. */
  public long firstPage() {
    long roundedUp = entry.op == Op.TRIM ? Trace.PAGE_BYTES - 1 : 0;
    return ((long) device << DEVICE_SHIFT) + ((entry.offsetBytes + roundedUp) >> PAGE_SHIFT);
  }

  /** The pages that a read or write touches, or that a trim covers whole. */
  public long pageCount() {
    long roundedUp = entry.op == Op.TRIM ? 0 : Trace.PAGE_BYTES - 1;
    long end = (entry.offsetBytes + entry.sizeBytes + roundedUp) >> PAGE_SHIFT;
    return Math.max(0, ((long) device << DEVICE_SHIFT) + end - firstPage());
  }

  String format() {
    return parser.format();
  }

  Tick tick() {
    return tick;
  }

  int deviceCount() {
    return devices.count();
  }

  List<String> notes() {
    List<String> notes = new ArrayList<>(parser.notes());
    if (tickIsGuess) {
      notes.add(
          "The format leaves the unit of time open; %s was assumed, and --time-unit sets another."
              .formatted(tick.symbol()));
    }
    if (devices.count() > 1) {
      notes.add("The trace's " + devices.count() + " devices were joined into one volume.");
    }
    if (seconds() == 0) {
      notes.add("No time passes in the trace, so it gives no rates.");
    }
    if (lateRequests > 0) {
      notes.add("Requests dated before an earlier line, and left in place: " + lateRequests + ".");
    }
    if (emptyRequests > 0) {
      notes.add("Requests of no bytes, which were left out: " + emptyRequests + ".");
    }
    return List.copyOf(notes);
  }

  @Override
  public void close() throws IOException {
    lines.close();
  }
}
