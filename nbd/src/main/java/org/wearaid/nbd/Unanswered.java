package org.wearaid.nbd;

import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.SequencedMap;
import java.util.function.LongSupplier;

/** A connection's started requests whose replies have not left. Owned by its event loop. */
final class Unanswered {
  /** Well below a second, which is the shortest timeout that Linux's client can be given. */
  static final Duration LATE = Duration.ofMillis(250);

  private final LongSupplier clockNanos;
  private final SequencedMap<Request, Long> startNanos = new LinkedHashMap<>();

  Unanswered(LongSupplier clockNanos) {
    this.clockNanos = clockNanos;
  }

  void add(Request request) {
    startNanos.put(request, clockNanos.getAsLong());
  }

  void remove(Request request) {
    startNanos.remove(request);
  }

  boolean isEmpty() {
    return startNanos.isEmpty();
  }

  /** Whether one has taken so long that the client may have timed out. */
  boolean isAnyLate() {
    return !isEmpty()
        && clockNanos.getAsLong() - startNanos.firstEntry().getValue() >= LATE.toNanos();
  }
}
