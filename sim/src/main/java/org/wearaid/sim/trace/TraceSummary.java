package org.wearaid.sim.trace;

import java.io.IOException;
import java.util.List;
import org.wearaid.sim.trace.ReadAhead.Batch;

/**
 * What one pass over a trace finds.
 *
 * @param seconds from the earliest request to the latest; 0 if the trace keeps no time
 * @param notes what was assumed or left out, in sentences that the user must be shown
 */
public record TraceSummary(
    Trace trace,
    String format,
    Tick tick,
    int deviceCount,
    double seconds,
    Total reads,
    Total writes,
    Total trims,
    Footprint footprint,
    List<String> notes) {

  /** The requests of one kind, and the sum of their {@link TraceReader#pageCount}. */
  public record Total(long requests, long bytes, long pages) {}

  /** Fails on a line that cannot be read, and on a trace without a read or write. */
  public static TraceSummary of(Trace trace) throws IOException {
    Tally reads = new Tally();
    Tally writes = new Tally();
    Tally trims = new Tally();
    Footprint.Builder pages = new Footprint.Builder();
    try (TraceReader reader = trace.read()) {
      try (ReadAhead ahead = new ReadAhead(reader, Long.MAX_VALUE)) {
        for (Batch batch = ahead.next(); batch.count() > 0; batch = ahead.next()) {
          for (int i = 0; i < batch.count(); i++) {
            switch (batch.op(i)) {
              case READ -> reads.add(batch, i);
              case WRITE -> writes.add(batch, i);
              case TRIM -> trims.add(batch, i);
            }
            if (batch.op(i) != Op.TRIM) {
              pages.add(batch.firstPage(i), batch.pageCount(i));
            }
            if (pages.isTooLarge()) {
              throw new IOException(trace.file() + " touches more than 4 TiB; give a part of it");
            }
          }
        }
      }
      if (reads.requests + writes.requests == 0) {
        throw new IOException(trace.file() + " holds no read or write; give another trace");
      }
      return new TraceSummary(
          trace,
          reader.format(),
          reader.tick(),
          reader.deviceCount(),
          reader.seconds(),
          reads.total(),
          writes.total(),
          trims.total(),
          new Footprint(pages),
          reader.notes());
    }
  }

  public long requests() {
    return reads.requests() + writes.requests() + trims.requests();
  }

  private static final class Tally {
    long requests;
    long bytes;
    long pages;

    void add(Batch batch, int request) {
      requests++;
      bytes += batch.sizeBytes(request);
      pages += batch.pageCount(request);
    }

    Total total() {
      return new Total(requests, bytes, pages);
    }
  }
}
