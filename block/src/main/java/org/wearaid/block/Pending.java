package org.wearaid.block;

import java.io.IOException;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** A completion that a thread can wait for. Not for event loops or other completions. */
public final class Pending implements Completion {
  private final CompletableFuture<@Nullable IOException> outcome = new CompletableFuture<>();

  @Override
  public void complete(@Nullable IOException failure) {
    outcome.complete(failure);
  }

  public boolean isDone() {
    return outcome.isDone();
  }

  /**
   * Waits, also through interrupts since the device still owns the buffer, and throws a failure.
   */
  public void await() throws IOException {
    IOException failure = outcome.join();
    if (failure != null) {
      throw failure;
    }
  }
}
