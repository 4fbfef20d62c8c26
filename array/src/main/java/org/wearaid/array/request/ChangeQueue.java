package org.wearaid.array.request;

import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Iterator;
import java.util.Queue;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.agent.Agent;
import org.wearaid.array.agent.Loop;
import org.wearaid.array.log.Log;

/**
 * Applies changes strictly in the order in which they were started, so that one which had to wait
 * never lands after a later one. A change is complete once it is staged.
 *
 * <p>The caller's thread does the work where it can, and the loop takes over what had to wait.
 */
public final class ChangeQueue implements Agent {
  /** Bounds how long the lock is held. */
  private static final int PAGES_PER_STEP = 512;

  private static final int READ_AHEAD_CHANGES = 64;

  private final Log log;
  private final Loop loop;
  private final Object lock;
  private final Stager stager;
  private final Queue<Change> queue = new ArrayDeque<>();
  private int lastWork;
  private long finishedCount;
  private @Nullable IOException stalled;
  private long stalledSinceNanos;

  /**
   * Feeds the log's user stream.
   *
   * @param paced whether the cleaner, the checkpoint and wear control let writers go on
   */
  public ChangeQueue(Log log, BooleanSupplier paced) {
    this.log = log;
    this.loop = log.stripes().loop();
    this.lock = loop.lock();
    this.stager = new Stager(log, log.map(), paced);
  }

  /** From any thread, without the lock. The change lies within the volume and is not empty. */
  public void submit(Change change) {
    Change finished;
    boolean waiting;
    synchronized (lock) {
      queue.add(change);
      finished = drain(change);
      waiting = !queue.isEmpty();
      if (waiting) {
        change.startNanos = log.stripes().roster().clock().nanoTime();
      }
    }
    if (waiting) {
      loop.wake();
    }
    complete(finished);
  }

  /** Under the lock. */
  public long startedCount() {
    return finishedCount + queue.size();
  }

  /** Under the lock. Counted from 0, this is the number of the change whose turn it is. */
  public long finishedCount() {
    return finishedCount;
  }

  @Override
  public int step() {
    Change finished = drain(null);
    if (finished != null) {
      loop.defer(() -> complete(finished));
    }
    return lastWork;
  }

  /** Works on the queue's head, and returns the chain of changes that this finished. */
  private @Nullable Change drain(@Nullable Change justStarted) {
    Change first = null;
    Change last = null;
    lastWork = 0;
    while (lastWork < PAGES_PER_STEP && !queue.isEmpty()) {
      Change head = queue.element();
      int work = advance(head);
      if (work == 0 && (head == justStarted || !failIfStalled(head))) {
        break;
      }
      lastWork += work;
      if (head.isOver()) {
        queue.remove().letGo();
        finishedCount++;
        if (last == null) {
          first = head;
        } else {
          last.nextFinished = head;
        }
        last = head;
      }
    }
    return first;
  }

  private int advance(Change change) {
    if (log.problem() != null) {
      change.failure = log.refusal();
      return change.failure == null ? 0 : 1;
    }
    try {
      int work = stager.advance(change);
      if (work == 0) {
        readAhead();
      } else {
        stalled = null;
      }
      return work;
    } catch (RuntimeException | Error e) {
      // The commit and the map may now disagree, so nothing more may reach the members.
      log.stripes().roster().fail("internal fault: " + e, e);
      return 1;
    }
  }

  private boolean failIfStalled(Change change) {
    change.failure = log.stripes().roster().stall().failureOfWaitSince(change.startNanos);
    if (change.failure != null) {
      stalled = change.failure;
      stalledSinceNanos = change.startNanos;
    }
    return change.failure != null;
  }

  /** Under the lock: why changes have been failing for want of a read, or null. */
  public @Nullable IOException stalled() {
    return stalled == null
        ? null
        : log.stripes().roster().stall().failureOfWaitSince(stalledSinceNanos);
  }

  private void readAhead() {
    Iterator<Change> waiting = queue.iterator();
    for (int i = 0; i < READ_AHEAD_CHANGES && waiting.hasNext(); i++) {
      stager.readAhead(waiting.next());
    }
  }

  /** One completion that throws must not cost the others theirs. */
  private void complete(@Nullable Change first) {
    for (Change change = first; change != null; change = change.nextFinished) {
      try {
        change.done.complete(change.failure);
      } catch (RuntimeException e) {
        loop.report(e);
      }
    }
  }
}
