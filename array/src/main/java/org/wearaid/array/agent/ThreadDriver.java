package org.wearaid.array.agent;

import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** Runs a loop on a thread of its own. */
public final class ThreadDriver implements Driver {
  /** How often idle agents get to look at the clock. */
  private static final long TICK_NANOS = 100_000_000;

  private final CompletableFuture<Boolean> ended = new CompletableFuture<>();
  private volatile boolean stopping;
  private Runnable halt = () -> {};

  @Override
  public void start(Loop loop, Consumer<Throwable> onFault) {
    halt =
        () -> {
          loop.wake();
          ended.join();
        };
    Thread.ofPlatform().name("wearaid-engine").daemon().start(() -> run(loop, onFault));
  }

  private void run(Loop loop, Consumer<Throwable> onFault) {
    try {
      while (!stopping) {
        int work = 0;
        try {
          work = loop.runOnce();
        } catch (RuntimeException | Error e) {
          onFault.accept(e);
        }
        if (work == 0 && !stopping) {
          loop.sleep(TICK_NANOS);
        }
      }
    } finally {
      ended.complete(true);
    }
  }

  @Override
  public <T> T await(CompletableFuture<T> future) {
    return future.join();
  }

  @Override
  public void stop() {
    stopping = true;
    halt.run();
  }

  @Override
  public Driver fork() {
    return new ThreadDriver();
  }
}
