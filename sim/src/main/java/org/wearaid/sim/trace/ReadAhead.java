package org.wearaid.sim.trace;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;

/**
 * A pass over a trace in batches. Its own thread reads the next while its one caller uses the last,
 * and the two batches change hands in {@link #next}.
 */
public final class ReadAhead implements AutoCloseable {
  private static final int BATCH_REQUESTS = 1 << 13;

  /** Requests by their place, with the values of {@link TraceReader}. */
  public static final class Batch {
    private final Op[] ops = new Op[BATCH_REQUESTS];
    private final long[] firstPages = new long[BATCH_REQUESTS];
    private final long[] pageCounts = new long[BATCH_REQUESTS];
    private final long[] sizesBytes = new long[BATCH_REQUESTS];
    private final double[] seconds = new double[BATCH_REQUESTS];
    private int count;

    private Batch() {}

    public int count() {
      return count;
    }

    public Op op(int request) {
      return ops[request];
    }

    public long firstPage(int request) {
      return firstPages[request];
    }

    public long pageCount(int request) {
      return pageCounts[request];
    }

    public long sizeBytes(int request) {
      return sizesBytes[request];
    }

    public double seconds(int request) {
      return seconds[request];
    }
  }

  private final TraceReader reader;
  private final ExecutorService thread = Executors.newSingleThreadExecutor();
  private long allowed;
  private Batch lent = new Batch();
  private Future<Batch> coming;

  /** The reader is the thread's until this is closed, and stays open. */
  public ReadAhead(TraceReader reader, long mostRequests) {
    this.reader = reader;
    this.allowed = mostRequests;
    this.coming = thread.submit(() -> fill(new Batch()));
  }

  private Batch fill(Batch batch) throws IOException {
    int count = 0;
    for (; count < Math.min(BATCH_REQUESTS, allowed) && reader.next(); count++) {
      batch.ops[count] = reader.op();
      batch.firstPages[count] = reader.firstPage();
      batch.pageCounts[count] = reader.pageCount();
      batch.sizesBytes[count] = reader.sizeBytes();
      batch.seconds[count] = reader.seconds();
    }
    batch.count = count;
    allowed -= count;
    return batch;
  }

  /** Valid until the next call, and empty after the end. */
  public Batch next() throws IOException {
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
  public void close() {
    thread.close();
  }
}
