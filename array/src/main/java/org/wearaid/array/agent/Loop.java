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

  /** Gives every agent a step, and returns how much was done. */
  public int runOnce() {
    woken = false;
    int work = 0;
    try {
      synchronized (lock) {
        try {
          work = stepAll();
        } finally {
          running.addAll(deferred);
          deferred.clear();
        }
      }
    } finally {
      // Also after a fault, or the requests that it fails would never hear of it.
      for (Runnable task = running.poll(); task != null; task = running.poll()) {
        task.run();
        work++;
      }
    }
    return work;
  }

  private int stepAll() {
    int work = 0;
    for (Runnable task = posted.poll(); task != null; task = posted.poll()) {
      task.run();
      work++;
    }
    for (int i = conditions.size() - 1; i >= 0; i--) {
      Condition condition = conditions.get(i);
      if (condition.test().getAsBoolean()) {
        conditions.remove(i);
        defer(() -> condition.met().complete(true));
      }
    }
    for (int i = 0; i < agents.size(); i++) {
      work += agents.get(i).step();
    }
    return work;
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
