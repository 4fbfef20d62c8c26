package org.wearaid.array.agent;

import static java.util.concurrent.CompletableFuture.completedFuture;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.wearaid.block.Completion;

/** Futures over device requests, for the paths where clarity counts for more than speed. */
public final class Futures {
  private Futures() {}

  /** Starts a request, and gives its failure if it has one. */
  public static CompletableFuture<Optional<IOException>> of(Consumer<Completion> request) {
    CompletableFuture<Optional<IOException>> outcome = new CompletableFuture<>();
    request.accept(failure -> outcome.complete(Optional.ofNullable(failure)));
    return outcome;
  }

  public static <T> CompletableFuture<List<T>> all(List<CompletableFuture<T>> futures) {
    return CompletableFuture.allOf(futures.toArray(CompletableFuture<?>[]::new))
        .thenApply(_ -> futures.stream().map(CompletableFuture::join).toList());
  }

  /** Runs steps one after another until one gives false, without growing the stack. */
  public static CompletableFuture<Boolean> repeat(Supplier<CompletableFuture<Boolean>> step) {
    CompletableFuture<Boolean> ended = new CompletableFuture<>();
    resume(completedFuture(true), step, ended);
    return ended;
  }

  private static void resume(
      CompletableFuture<Boolean> last,
      Supplier<CompletableFuture<Boolean>> step,
      CompletableFuture<Boolean> ended) {
    try {
      CompletableFuture<Boolean> current = last;
      while (current.isDone()) {
        if (!current.join()) {
          ended.complete(true);
          return;
        }
        current = step.get();
      }
      CompletableFuture<Boolean> pending = current;
      var _ = pending.whenComplete((_, _) -> resume(pending, step, ended));
    } catch (RuntimeException | Error e) {
      ended.completeExceptionally(e);
    }
  }

  /** Hands the result to the loop. A future that fails is a fault of the engine, thrown there. */
  public static <T> void onLoop(Loop loop, CompletableFuture<T> future, Consumer<T> underLock) {
    var _ = future.whenComplete((_, _) -> loop.post(() -> underLock.accept(future.join())));
  }
}
