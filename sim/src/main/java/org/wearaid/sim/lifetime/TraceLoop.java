package org.wearaid.sim.lifetime;

import java.io.Closeable;
import java.io.IOException;
import org.jspecify.annotations.Nullable;
import org.wearaid.sim.trace.Footprint;
import org.wearaid.sim.trace.Op;
import org.wearaid.sim.trace.TraceReader;
import org.wearaid.sim.trace.TraceSummary;

/**
 * A trace's writes and trims, round and round, as runs of the pages that its {@link Footprint}
 * numbers. It reads a batch at a time, so a trace that fits in one is read once. For one thread.
 */
final class TraceLoop implements Closeable {
  static final int BATCH_REQUESTS = 1 << 18;

  private final TraceSummary summary;
  private final long requestCount;
  private final int[] firstPages;
  private final int[] pageCounts;
  private final boolean[] trims;
  private @Nullable TraceReader reader;
  private long unread;
  private int filled;
  private int current;
  private int pagesTaken;

  TraceLoop(TraceSummary summary, int batchRequests) throws IOException {
    this.summary = summary;
    this.requestCount = summary.writes().requests() + summary.trims().requests();
    int length = (int) Math.min(batchRequests, requestCount);
    this.firstPages = new int[length];
    this.pageCounts = new int[length];
    this.trims = new boolean[length];
    fill();
  }

  boolean isTrim() {
    return trims[current];
  }

  int firstPage() {
    return firstPages[current] + pagesTaken;
  }

  /** What is left of the request. It is 0 for a trim of nothing that the trace ever touches. */
  int pageCount() {
    return pageCounts[current] - pagesTaken;
  }

  /**
   * Moves on by so many of the request's pages, and after its last to the next request. Returns
   * whether that ended a pass.
   */
  boolean take(int count) throws IOException {
    pagesTaken += count;
    if (pageCount() > 0) {
      return false;
    }
    pagesTaken = 0;
    current = (current + 1) % filled;
    boolean endsPass = current == 0 && unread == 0;
    if (current == 0 && filled < requestCount) {
      fill();
    }
    return endsPass;
  }

  private void fill() throws IOException {
    if (reader == null || unread == 0) {
      close();
      reader = summary.trace().read();
      unread = requestCount;
    }
    Footprint footprint = summary.footprint();
    for (filled = 0; filled < trims.length && unread > 0; filled++, unread--) {
      do {
        if (!reader.next()) {
          throw summary.trace().changed();
        }
      } while (reader.op() == Op.READ);
      firstPages[filled] = footprint.below(reader.firstPage());
      pageCounts[filled] =
          footprint.below(reader.firstPage() + reader.pageCount()) - firstPages[filled];
      trims[filled] = reader.op() == Op.TRIM;
    }
  }

  @Override
  public void close() throws IOException {
    if (reader != null) {
      reader.close();
    }
  }
}
