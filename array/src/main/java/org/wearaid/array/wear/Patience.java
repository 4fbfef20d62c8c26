package org.wearaid.array.wear;

import java.util.ArrayDeque;
import java.util.Queue;

/**
 * Tells which of the clients' changes have waited too long for the {@link Brake}. A deep queue at a
 * low rate would outlast a client's timeout, and then its device gives errors. Changes are numbered
 * from 0 as they start. Does no I/O. Owned by the loop's lock.
 */
final class Patience {
  /** In real time. Linux gives a request 30 s unless it is told otherwise. */
  private static final long MOST_WAIT_NANOS = 20_000_000_000L;

  private record Look(long nanos, long startedCount) {}

  private final Queue<Look> looks = new ArrayDeque<>();
  private long overdueCount;

  /** Notes how many changes have been started by now. */
  void look(long nanos, long startedCount) {
    looks.add(new Look(nanos, startedCount));
    while (nanos - looks.element().nanos() >= MOST_WAIT_NANOS) {
      overdueCount = looks.remove().startedCount();
    }
  }

  boolean isOverdue(long change) {
    return change < overdueCount;
  }
}
