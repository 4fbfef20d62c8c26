package org.wearaid.array.member;

import java.io.IOException;
import org.jspecify.annotations.Nullable;
import org.wearaid.block.Clock;

/**
 * Why the cleaner or a checkpoint cannot go on: what it must read does not come. They say so at
 * each try, so a cause that is no longer repeated has passed. Owned by the loop's lock.
 */
public final class Stall {
  /** How long a change or a stop waits for it to pass. */
  public static final long PATIENCE_NANOS = 30_000_000_000L;

  /** Longer than any pause between two tries. */
  private static final long MEMORY_NANOS = 10_000_000_000L;

  private final Clock clock;
  private @Nullable String why;
  private long notedNanos;

  Stall(Clock clock) {
    this.clock = clock;
  }

  public void note(String cause) {
    why = cause;
    notedNanos = clock.nanoTime();
  }

  /** The error for one who has been waiting since then, or null if it is to wait on. */
  public @Nullable IOException failureOfWaitSince(long sinceNanos) {
    if (why == null) {
      return null;
    }
    long now = clock.nanoTime();
    return now - notedNanos < MEMORY_NANOS && now - sinceNanos >= PATIENCE_NANOS
        ? new IOException(why + "; writes go on once the members return it")
        : null;
  }
}
