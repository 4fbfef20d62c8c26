package org.wearaid.array.agent;

import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Bounds the pages that reads may take from the pool together, by making the others wait in turn.
 * One that has been admitted never asks again before it has left. Safe for all threads.
 */
public final class ReadBudget {
  private record Waiter(int pageCount, Runnable start) {}

  private final long mostPages;
  private final Queue<Waiter> waiters = new ArrayDeque<>();
  private long admittedPages;

  /** Whether a thread is starting waiters. Reads that end at once would otherwise nest deeply. */
  private boolean starting;

  ReadBudget(long mostPages) {
    this.mostPages = mostPages;
  }

  /** Runs {@code start}, which must not throw, once there is room: at once or on another thread. */
  public void enter(int pageCount, Runnable start) {
    synchronized (this) {
      if (!waiters.isEmpty() || !hasRoomFor(pageCount)) {
        waiters.add(new Waiter(pageCount, start));
        return;
      }
      admittedPages += pageCount;
    }
    start.run();
  }

  public void leave(int pageCount) {
    synchronized (this) {
      admittedPages -= pageCount;
      if (starting || waiters.isEmpty()) {
        return;
      }
      starting = true;
    }
    for (Waiter next = admitNext(); next != null; next = admitNext()) {
      next.start().run();
    }
  }

  private synchronized @Nullable Waiter admitNext() {
    starting = !waiters.isEmpty() && hasRoomFor(waiters.element().pageCount());
    if (!starting) {
      return null;
    }
    admittedPages += waiters.element().pageCount();
    return waiters.remove();
  }

  private boolean hasRoomFor(int pageCount) {
    return admittedPages == 0 || admittedPages + pageCount <= mostPages;
  }

  /** Enters, does the work, and leaves before its result is passed on. */
  public <T> CompletableFuture<T> within(int pageCount, Supplier<CompletableFuture<T>> work) {
    CompletableFuture<Boolean> admitted = new CompletableFuture<>();
    CompletableFuture<T> result =
        admitted.thenCompose(_ -> work.get()).whenComplete((_, _) -> leave(pageCount));
    enter(pageCount, () -> admitted.complete(true));
    return result;
  }
}
