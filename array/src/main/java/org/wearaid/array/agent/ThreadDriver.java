package org.wearaid.array.agent;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/** Runs a loop on a thread of its own, and what it offloads on a few more. */
public final class ThreadDriver implements Driver {
  /** How often idle agents get to look at the clock. */
  private static final long TICK_NANOS = 100_000_000;

  private static final int MOST_HELPERS = 8;
  private static final int HELPER_IDLE_SECONDS = 60;

  private final CompletableFuture<Boolean> ended = new CompletableFuture<>();
  private volatile boolean stopping;
  private Runnable halt = () -> {};

  @Override
  public void start(Loop loop, Consumer<Throwable> onFault) {
    ExecutorService helpers = helpers();
    loop.offloadTo(task -> helpers.execute(() -> runOrReport(task, loop)));
    halt =
        () -> {
          loop.wake();
          ended.join();
          helpers.shutdown();
        };
    Thread.ofPlatform().name("wearaid-engine").daemon().start(() -> run(loop, onFault));
  }

  /** The requests in flight bound its queue. Once it is shut down, callers do their own work. */
  private static ExecutorService helpers() {
    int count = Math.min(Runtime.getRuntime().availableProcessors(), MOST_HELPERS);
    var pool =
        new ThreadPoolExecutor(
            count,
            count,
            HELPER_IDLE_SECONDS,
            TimeUnit.SECONDS,
            new LinkedBlockingQueue<>(),
            Thread.ofPlatform().daemon().name("wearaid-helper-", 0).factory(),
            (task, _) -> task.run());
    pool.allowCoreThreadTimeOut(true);
    return pool;
  }

  private static void runOrReport(Runnable task, Loop loop) {
    try {
      task.run();
    } catch (RuntimeException | Error e) {
      loop.report(e);
    }
  }

  private void run(Loop loop, Consumer<Throwable> onFault) {
    try {
      while (!stopping) {
        if (loop.runOnce(onFault) == 0 && !stopping) {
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
