package org.wearaid.array.log;

import org.wearaid.array.agent.Agent;
import org.wearaid.block.Clock;

/**
 * Flushes for clients that do not, which bounds what a crash loses and what recovery must verify.
 * Once the log is idle it appends an empty commit, whose record tells recovery that damage before
 * it is loss and not a torn tail. Owned by the loop's lock.
 */
public final class FlushTimer implements Agent {
  /** Leaves a second of the promised five for the writing itself. */
  private static final long FLUSH_NANOS = 4_000_000_000L;

  private static final long NOTE_NANOS = 1_000_000_000L;
  private static final long MOST_UNFLUSHED_CELLS = 1 << 16;

  private final Log log;
  private final Flusher flusher;
  private final Clock clock;
  private long ticket;
  private long flushedNanos;
  private long flushedCells;
  private long busyNanos;
  private boolean stopped;

  public FlushTimer(Log log, Flusher flusher, Clock clock) {
    this.log = log;
    this.flusher = flusher;
    this.clock = clock;
    this.flushedNanos = clock.nanoTime();
    this.busyNanos = flushedNanos;
  }

  public void stop() {
    stopped = true;
  }

  @Override
  public int step() {
    if (stopped || !flusher.isDone(ticket)) {
      return 0;
    }
    long now = clock.nanoTime();
    long cells = log.user().cellsUsed() + log.cleaner().cellsUsed();
    boolean durable =
        log.stripes().roster().durableSequence() == log.sequencer().lastSequence()
            && !log.user().hasUnclosedChanges();
    if (durable) {
      busyNanos = cells == flushedCells ? busyNanos : now;
      flushedNanos = now;
      flushedCells = cells;
      return now - busyNanos >= NOTE_NANOS ? noteDurability() : 0;
    }
    if (now - flushedNanos < FLUSH_NANOS && cells - flushedCells < MOST_UNFLUSHED_CELLS) {
      return 0;
    }
    flushedNanos = now;
    busyNanos = now;
    flushedCells = cells;
    ticket = flusher.request();
    return 1;
  }

  private int noteDurability() {
    if (!log.sequencer().owesDurabilityNote()
        || log.problem() != null
        || log.user().withRoomForRange() == null) {
      return 0;
    }
    var _ = log.user().close();
    ticket = flusher.request();
    return 1;
  }
}
