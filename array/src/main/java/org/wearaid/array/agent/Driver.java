package org.wearaid.array.agent;

import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** Runs a loop: on a thread of its own, or on a simulation's only one. */
public interface Driver {
  /**
   * Starts running the loop. {@code onFault} is told of whatever an agent throws, perhaps under the
   * lock.
   */
  void start(Loop loop, Consumer<Throwable> onFault);

  /** Waits for a future while the loop and the devices go on. For opening and closing only. */
  <T> T await(CompletableFuture<T> future);

  void stop();

  /** One for a second loop, which runs beside this one. */
  Driver fork();
}
