package org.wearaid.array.agent;

import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Lets an agent be written as steps that each name what they wait for and what follows. One step
 * waits at a time, and all run under the loop's lock.
 */
public final class Script implements Agent {
  private final Loop loop;
  private BooleanSupplier condition = () -> false;
  private @Nullable Runnable next;
  private int requestsInFlight;

  public Script(Loop loop) {
    this.loop = loop;
  }

  /** Runs {@code then} once {@code test} holds. */
  public void when(BooleanSupplier test, Runnable then) {
    condition = test;
    next = then;
    loop.wake();
  }

  /** Starts {@code request} without the lock, and runs {@code then} on its result. */
  public <T> void after(Supplier<CompletableFuture<T>> request, Consumer<T> then) {
    CompletableFuture<T> result = new CompletableFuture<>();
    when(result::isDone, () -> then.accept(result.join()));
    requestsInFlight++;
    Consumer<T> arrive =
        value -> {
          requestsInFlight--;
          result.complete(value);
        };
    loop.defer(() -> Futures.onLoop(loop, request.get(), arrive));
  }

  /** Forgets the step that waits. A request that it started still runs to its end. */
  public void cancel() {
    next = null;
  }

  /** Whether no step waits and no request is in flight. */
  public boolean isIdle() {
    return next == null && requestsInFlight == 0;
  }

  @Override
  public int step() {
    Runnable due = next;
    if (due == null || !condition.getAsBoolean()) {
      return 0;
    }
    next = null;
    due.run();
    return 1;
  }
}
