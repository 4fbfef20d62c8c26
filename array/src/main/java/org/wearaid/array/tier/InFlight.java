package org.wearaid.array.tier;

import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.wearaid.array.request.Change;
import org.wearaid.block.Completion;

/**
 * The requests that the tier has not answered, and the reads and changes that the two arrays have
 * not. It is kept apart from the serial so that it outlives a fault there. Safe for all threads.
 *
 * <p>Each request is answered once. After {@link #abort} that is with an error, and not before both
 * arrays have let go of every buffer.
 */
final class InFlight {
  private static final Logger LOG = LoggerFactory.getLogger(InFlight.class);

  /** Guarded by this, as are the other fields. */
  private final Set<Request> requests = new LinkedHashSet<>();

  private int transferCount;
  private @Nullable IOException fault;

  private final class Request implements Completion {
    private final Completion done;

    Request(Completion done) {
      this.done = done;
    }

    @Override
    public void complete(@Nullable IOException failure) {
      synchronized (InFlight.this) {
        if (!requests.remove(this)) {
          return;
        }
      }
      done.complete(failure);
    }
  }

  /** Returns the completion with which to answer. */
  Completion request(Completion done) {
    Request request = new Request(done);
    synchronized (this) {
      requests.add(request);
      if (fault == null) {
        return request;
      }
    }
    failRequestsIfDue();
    return request;
  }

  /** In the serial. {@code done} runs on any thread. */
  void read(Layer layer, long offsetBytes, MemorySegment target, Completion done) {
    transfer(ended -> layer.reader().read(offsetBytes, target, ended), done);
  }

  /** Likewise. */
  void change(Layer layer, Function<Completion, Change> change, Completion done) {
    transfer(ended -> layer.changes().accept(change.apply(ended)), done);
  }

  private void transfer(Consumer<Completion> start, Completion done) {
    AtomicBoolean hasEnded = new AtomicBoolean();
    Completion ended =
        failure -> {
          if (!hasEnded.getAndSet(true)) {
            transferEnded();
            done.complete(failure);
          }
        };
    synchronized (this) {
      transferCount++;
    }
    try {
      start.accept(ended);
    } catch (RuntimeException | Error e) {
      // An array throws only before it has given its drives anything.
      ended.complete(new IOException(e));
      throw e;
    }
  }

  private void transferEnded() {
    synchronized (this) {
      if (--transferCount > 0 || fault == null) {
        return;
      }
    }
    failRequestsIfDue();
  }

  /** Once the serial has halted, so that no more transfers start. Holds for later requests too. */
  void abort(IOException why) {
    synchronized (this) {
      fault = why;
    }
    failRequestsIfDue();
  }

  private void failRequestsIfDue() {
    List<Request> due;
    IOException why;
    synchronized (this) {
      due = transferCount == 0 ? List.copyOf(requests) : List.of();
      why = fault;
    }
    for (Request request : due) {
      try {
        request.complete(why);
      } catch (RuntimeException | OutOfMemoryError e) {
        LOG.error("internal fault in a completion", e);
      }
    }
  }
}
