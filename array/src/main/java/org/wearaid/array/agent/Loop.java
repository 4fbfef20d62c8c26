package org.wearaid.array.agent;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Executor;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The engine's lock and the work done under it. One thread at a time runs the loop.
 *
 * <p>Nothing that holds the lock calls a device or a client: it defers that. So a device that is
 * slow, or completes inline, never holds up a reader or {@code status}.
 */
public final class Loop {
  private final Object lock = new Object();
  private final Queue<Runnable> posted = new ConcurrentLinkedQueue<>();
  private final List<Agent> agents = new ArrayList<>();
  private final List<Condition> conditions = new ArrayList<>();
  private final Queue<Runnable> deferred = new ArrayDeque<>();
  private final Queue<Runnable> running = new ArrayDeque<>();
  private volatile @Nullable Thread sleeper;
  private volatile boolean woken;
  private volatile Executor helpers = Runnable::run;

  private record Condition(BooleanSupplier test, CompletableFuture<Boolean> met) {}

  /** The monitor that guards the map, the segment table, the streams and every agent. */
  public Object lock() {
    return lock;
  }

  public void add(Agent agent) {
    synchronized (lock) {
      agents.add(agent);
    }
    wake();
  }

  /** From any thread: has the loop run {@code task} under the lock. */
  public void post(Runnable task) {
    posted.add(task);
    wake();
  }

  /** Under the lock: has the loop run {@code task} without it. */
  public void defer(Runnable task) {
    deferred.add(task);
    wake();
  }

  /**
   * From any thread, without the lock: has {@code task} run on a helper thread where the driver has
   * any, and otherwise at once. It must not wait for a drive.
   */
  public void offload(Runnable task) {
    helpers.execute(task);
  }

  void offloadTo(Executor executor) {
    helpers = executor;
  }

  /** From any thread: a future that completes once {@code test}, run under the lock, holds. */
  public CompletableFuture<Boolean> when(BooleanSupplier test) {
    Condition condition = new Condition(test, new CompletableFuture<>());
    post(() -> conditions.add(condition));
    return condition.met();
  }

  /** From any thread: tells the loop that an agent may have work. */
  public void wake() {
    woken = true;
    LockSupport.unpark(sleeper);
  }

  /**
   * Gives every agent a step, and returns how much was done. What they throw reaches the caller.
   */
  public int runOnce() {
    return runOnce(Loop::rethrow);
  }

  private static void rethrow(Throwable fault) {
    if (fault instanceof Error error) {
      throw error;
    }
    throw (RuntimeException) fault;
  }

  /**
   * The same, but a fault goes to {@code onFault} at once and keeps nothing else from its turn, so
   * that the requests which it fails hear of it.
   */
  public int runOnce(Consumer<Throwable> onFault) {
    woken = false;
    int work;
    synchronized (lock) {
      work = runAll(posted, onFault);
      testConditions(onFault);
      work += stepAgents(onFault);
      running.addAll(deferred);
      deferred.clear();
    }
    return work + runAll(running, onFault);
  }

  private static int runAll(Queue<Runnable> tasks, Consumer<Throwable> onFault) {
    int work = 0;
    for (Runnable task = tasks.poll(); task != null; task = tasks.poll()) {
      try {
        task.run();
      } catch (RuntimeException | Error e) {
        onFault.accept(e);
      }
      work++;
    }
    return work;
  }

  private void testConditions(Consumer<Throwable> onFault) {
    for (int i = conditions.size() - 1; i >= 0; i--) {
      Condition condition = conditions.get(i);
      try {
        if (condition.test().getAsBoolean()) {
          conditions.remove(i);
          defer(() -> condition.met().complete(true));
        }
      } catch (RuntimeException | Error e) {
        conditions.remove(i);
        defer(() -> condition.met().completeExceptionally(e));
        onFault.accept(e);
      }
    }
  }

  private int stepAgents(Consumer<Throwable> onFault) {
    int work = 0;
    for (int i = 0; i < agents.size(); i++) {
      try {
        work += agents.get(i).step();
      } catch (RuntimeException | Error e) {
        onFault.accept(e);
      }
    }
    return work;
  }

  /** From any thread: has a fault thrown on the loop's thread, as an agent's is. */
  public void report(Throwable fault) {
    post(
        () -> {
          throw new IllegalStateException(fault);
        });
  }

  /** Sleeps until woken, or for the given time. */
  void sleep(long nanos) {
    sleeper = Thread.currentThread();
    if (!woken) {
      LockSupport.parkNanos(nanos);
    }
    sleeper = null;
  }
}
