package org.wearaid.array.member;

import java.io.IOException;
import org.jspecify.annotations.Nullable;
import org.wearaid.block.Clock;

/**
 * Whether writes or flushes have failed on more members than the level can spare. Those members
 * stay in service, and nothing is written until a try shows that enough of them answer again. Owned
 * by the loop's lock.
 */
public final class Outage {

  private final Clock clock;
  private final Events events;
  private @Nullable IOException cause;
  private boolean trying;
  private long graceNanos;
  private long failureCount;
  private long startNanos;
  private long endNanos;

  Outage(Clock clock, Events events) {
    this.clock = clock;
    this.events = events;
  }

  /**
   * Requests wait for so long, since a file system takes a failed write much harder than a pause.
   */
  void setGrace(long nanos) {
    graceNanos = nanos;
  }

  void noteFailure(String why, IOException failure) {
    if (cause == null) {
      cause = new IOException(why + "; writes go on once enough members answer", failure);
      startNanos = clock.nanoTime();
      events.trouble("the array takes no writes: " + cause.getMessage());
    }
    trying = false;
    failureCount++;
  }

  /** Null if there is none. */
  public @Nullable IOException cause() {
    return cause;
  }

  /** Whether there is one, and it is young enough for requests to wait. */
  public boolean isInGrace() {
    return cause != null && clock.nanoTime() - startNanos < graceNanos;
  }

  /** Whether commits and labels are to be held back. */
  public boolean holdsWrites() {
    return cause != null && !trying;
  }

  /** Rises with each such failure. Whatever was not flushed before it may be gone. */
  public long failureCount() {
    return failureCount;
  }

  /** When the latest began. */
  public long startNanos() {
    return startNanos;
  }

  /** When the latest ended, if it has. */
  public long endNanos() {
    return endNanos;
  }

  /** Lets commits and labels out, until the next failure. */
  public void tryWrites() {
    trying = true;
  }

  public void end() {
    cause = null;
    endNanos = clock.nanoTime();
    events.news("the members answer again, and writes go on");
  }
}
