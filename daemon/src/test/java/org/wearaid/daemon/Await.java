package org.wearaid.daemon;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/** Waits for what happens in the background. */
public final class Await {
  private static final long PATIENCE_NANOS = TimeUnit.MINUTES.toNanos(1);

  /** Asked again and again. */
  public interface Condition {
    boolean holds() throws IOException;
  }

  private Await() {}

  public static void until(Condition condition) throws IOException {
    long startNanos = System.nanoTime();
    while (!condition.holds()) {
      assertThat(System.nanoTime() - startNanos).as("the wait").isLessThan(PATIENCE_NANOS);
      LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(10));
    }
  }
}
