package org.wearaid.array.tier;

import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import org.wearaid.block.Completion;

/**
 * Runs tasks one at a time and in order, on whichever thread brings one while none is running. No
 * lock is held meanwhile, so a task may call a device. Safe for all threads.
 *
 * <p>A task that throws is the last, since it may have left what the tasks share half changed.
 */
final class Serial {
  /** A thread that came to run one task is not kept for ever by those of others. */
  private static final int MOST_TASKS_IN_A_TURN = 512;

  private final Queue<Runnable> tasks = new ArrayDeque<>();
  private final Executor relief;
  private final Consumer<Throwable> onFault;
  private boolean running;
  private boolean halted;

  /** {@code onFault} runs in the place of the task that threw. */
  Serial(Executor relief, Consumer<Throwable> onFault) {
    this.relief = relief;
    this.onFault = onFault;
  }

  void execute(Runnable task) {
    synchronized (this) {
      if (halted) {
        return;
      }
      tasks.add(task);
      if (running) {
        return;
      }
      running = true;
    }
    takeTurn();
  }

  /** A completion that has {@code then} run as a task. */
  Completion then(Completion then) {
    return failure -> execute(() -> then.complete(failure));
  }

  private void takeTurn() {
    try {
      runTasks();
    } catch (RuntimeException | OutOfMemoryError e) {
      halt(e);
    } catch (Error e) {
      halt(e);
      throw e;
    }
  }

  private void runTasks() {
    for (int i = 0; i < MOST_TASKS_IN_A_TURN; i++) {
      Runnable task;
      synchronized (this) {
        task = tasks.poll();
        if (task == null) {
          running = false;
          return;
        }
      }
      task.run();
    }
    relief.execute(this::takeTurn);
  }

  private void halt(Throwable cause) {
    synchronized (this) {
      halted = true;
      tasks.clear();
    }
    onFault.accept(cause);
  }
}
