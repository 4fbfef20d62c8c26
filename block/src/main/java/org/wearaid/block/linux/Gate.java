package org.wearaid.block.linux;

import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * Counts requests in flight, so that a descriptor is never closed under one: its number could by
 * then name another member. Safe for all threads.
 */
final class Gate {
  private static final int SHUT = Integer.MIN_VALUE;

  /** The count, with {@link #SHUT} as its top bit. */
  private final AtomicInteger state = new AtomicInteger();

  private final Semaphore emptied = new Semaphore(0);

  /** Returns false once the gate is shut; otherwise the caller must {@link #leave}. */
  boolean enter() {
    if (state.incrementAndGet() < 0) {
      leave();
      return false;
    }
    return true;
  }

  void leave() {
    if (state.decrementAndGet() == SHUT) {
      emptied.release();
    }
  }

  /** Waits until all have left. Returns false, at once, if it was shut before. */
  boolean shut() {
    int before = state.getAndUpdate(count -> count | SHUT);
    if (before > 0) {
      emptied.acquireUninterruptibly();
    }
    return before >= 0;
  }
}
