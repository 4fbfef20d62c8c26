package org.wearaid.sim.tier;

import java.io.Closeable;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.wearaid.sim.trace.Op;
import org.wearaid.sim.trace.TraceReader;
import org.wearaid.sim.trace.TraceSummary;

/**
 * A pass over a trace in batches. Its own thread reads the next while its one caller uses the last,
 * and the two batches change hands in {@link #next}.
 */
final class ReadAhead implements Closeable {
  private static final int BATCH_REQUESTS = 1 << 13;

  /** Requests, with the values of {@link TraceReader}. */
  static final class Batch {
    final Op[] ops = new Op[BATCH_REQUESTS];
    final long[] firstPages = new long[BATCH_REQUESTS];
    final long[] pageCounts = new long[BATCH_REQUESTS];
    final long[] sizesBytes = new long[BATCH_REQUESTS];
    final double[] seconds = new double[BATCH_REQUESTS];
    int count;
  }

  private final TraceReader reader;
  private final ExecutorService thread = Executors.newSingleThreadExecutor();
  private long unread;
  private Batch lent = new Batch();
  private Future<Batch> coming;

  ReadAhead(TraceSummary summary) throws IOException {
    reader = summary.trace().read();
    unread = summary.requests();
    coming = thread.submit(() -> fill(new Batch()));
  }

  private Batch fill(Batch batch) throws IOException {
    batch.count = (int) Math.min(BATCH_REQUESTS, unread);
    unread -= batch.count;
    for (int i = 0; i < batch.count; i++) {
      reader.nextAgain();
      batch.ops[i] = reader.op();
      batch.firstPages[i] = reader.firstPage();
      batch.pageCounts[i] = reader.pageCount();
      batch.sizesBytes[i] = reader.sizeBytes();
      batch.seconds[i] = reader.seconds();
    }
    return batch;
  }

  /** Valid until the next call, and empty after the end. */
  Batch next() throws IOException {
    Batch spent = lent;
    try {
      lent = coming.get();
    } catch (ExecutionException e) {
      if (e.getCause() instanceof IOException cause) {
        throw cause;
      }
      throw new IllegalStateException(e);
    } catch (InterruptedException _) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("interrupted while the trace was read");
    }
    coming = thread.submit(() -> fill(spent));
    return lent;
  }

  @Override
  public void close() throws IOException {
    thread.close();
    reader.close();
  }
}
