package org.wearaid.emu;

import java.io.IOException;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;
import org.wearaid.block.Clock;
import org.wearaid.block.Completion;
import org.wearaid.block.Pending;
import org.wearaid.model.wear.WearReading;

/**
 * Runs work on the translation layer one piece at a time, and keeps its time.
 *
 * <p>The lock owns the layer and this class's state. A drive in a file has a thread that does all
 * its work, so that callers never wait for the file; a drive in memory works on the caller's.
 */
final class Controller {
  private static final int TICK_MILLIS = 100;
  private static final int TICKS_PER_COMMIT = 50;
  private static final Duration UNSAVED_AGE = Duration.ofHours(1);

  /** Superblocks that retention may serve between two requests. */
  static final int STEPS_AT_A_TIME = 2;

  @FunctionalInterface
  interface Work {
    void run() throws IOException;
  }

  @FunctionalInterface
  interface Query<T> {
    T run() throws IOException;
  }

  private final Ftl ftl;
  private final Timing timing;
  private final @Nullable ScheduledThreadPoolExecutor thread;
  private final ReentrantLock lock = new ReentrantLock();
  private final long originNanos;
  private long lastNanos;

  /** Time that has passed and that the drive has yet to live. */
  private double owedMillis;

  private long ticks;
  private DriveInfo lastSaved;
  private volatile DriveInfo lastSeen;
  private volatile WearReading lastReading;
  private boolean closed;

  private Controller(Ftl ftl, Timing timing, @Nullable ScheduledThreadPoolExecutor thread) {
    this.ftl = ftl;
    this.timing = timing;
    this.thread = thread;
    originNanos = timing.clock().nanoTime();
    lastSaved = ftl.info();
    lastSeen = lastSaved;
    lastReading = lastSeen.reading(timing.clock().epochMillis());
  }

  static Controller onCallersThread(Ftl ftl, Clock clock) {
    return new Controller(ftl, new Timing(clock, 1, false), null);
  }

  @SuppressWarnings("FutureReturnValueIgnored") // Ticks end with the thread.
  static Controller onOwnThread(Ftl ftl, Timing timing, String name) {
    var thread =
        new ScheduledThreadPoolExecutor(1, Thread.ofPlatform().daemon().name(name).factory());
    Controller controller = new Controller(ftl, timing, thread);
    thread.scheduleWithFixedDelay(
        controller::tick, TICK_MILLIS, TICK_MILLIS, TimeUnit.MILLISECONDS);
    return controller;
  }

  /** Runs a host request, which a dead drive fails. */
  void submit(Work request, Completion done) {
    dispatch(() -> serve(request, done), done);
  }

  /** Runs work that takes the chips no time, even on a dead drive, and waits for it. */
  void call(Work work) throws IOException {
    Pending pending = new Pending();
    dispatch(() -> pending.complete(locked(work)), pending);
    pending.await();
  }

  /** Like {@link #call}, for work with a result. */
  <T> T get(Query<T> query) throws IOException {
    AtomicReference<T> result = new AtomicReference<>();
    call(() -> result.set(query.run()));
    return Objects.requireNonNull(result.get());
  }

  /** The present info, or the last one seen if the drive is stuck on its file. */
  DriveInfo info() {
    try {
      if (lock.tryLock(TICK_MILLIS, TimeUnit.MILLISECONDS)) {
        try {
          if (thread == null) {
            catchUp();
          }
          look();
        } finally {
          lock.unlock();
        }
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    return lastSeen;
  }

  /** With a thread, it takes no lock, and is as of the last tick or {@link #info}. */
  WearReading reading() {
    if (thread == null) {
      var _ = info();
    }
    return lastReading;
  }

  /** Makes the state durable, and shows it to those who do not wait. */
  void commit() throws IOException {
    call(
        () -> {
          look();
          ftl.commit();
        });
  }

  private void look() {
    lastSeen = ftl.info();
    lastReading = lastSeen.reading(timing.clock().epochMillis());
  }

  void close() throws IOException {
    Pending pending = new Pending();
    Work stop =
        () -> {
          catchUp();
          closed = true;
          ftl.close();
        };
    dispatch(() -> pending.complete(isClosed() ? null : locked(stop)), _ -> pending.complete(null));
    try {
      pending.await();
    } finally {
      if (thread != null) {
        thread.close();
      }
    }
  }

  private boolean isClosed() {
    lock.lock();
    try {
      return closed;
    } finally {
      lock.unlock();
    }
  }

  private void dispatch(Runnable task, Completion refused) {
    if (thread == null) {
      task.run();
      return;
    }
    try {
      thread.execute(task);
    } catch (RejectedExecutionException e) {
      refused.complete(closedFailure());
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored") // A completion does not throw.
  private void serve(Work request, Completion done) {
    IOException failure =
        locked(
            () -> {
              catchUp();
              ftl.ledger().checkAlive();
              if (timing.realLatency()) {
                ftl.timeline().begin(lastNanos);
              }
              request.run();
            });
    // With a thread, nothing else touches the timeline.
    long waitNanos = timing.realLatency() ? ftl.timeline().end() - nowNanos() : 0;
    if (waitNanos > 0 && thread != null && failure == null) {
      thread.schedule(() -> done.complete(null), waitNanos, TimeUnit.NANOSECONDS);
    } else {
      done.complete(failure);
    }
  }

  private @Nullable IOException locked(Work work) {
    lock.lock();
    try {
      if (closed) {
        return closedFailure();
      }
      work.run();
      return null;
    } catch (IOException e) {
      return e;
    } catch (IllegalArgumentException e) {
      return new IOException(e.getMessage(), e);
    } catch (RuntimeException | Error e) {
      return new IOException("the emulated SSD failed: " + e, e);
    } finally {
      lock.unlock();
    }
  }

  /** Ages an idle drive, and saves what a crash would otherwise forget. */
  private void tick() {
    // A failure here comes back at the next request that needs the file.
    locked(
        () -> {
          workOffBacklog();
          look();
          if (++ticks % TICKS_PER_COMMIT == 0) {
            DriveInfo now = lastSeen;
            if (!now.counters().equals(lastSaved.counters())
                || now.age().minus(lastSaved.age()).compareTo(UNSAVED_AGE) > 0) {
              ftl.commit();
              lastSaved = now;
            }
          }
        });
  }

  /** Queues itself behind the waiting requests for as long as retention has work. */
  private void workOffBacklog() {
    if (catchUp()) {
      dispatch(() -> locked(this::workOffBacklog), _ -> {});
    }
  }

  /**
   * Lives the time that has passed. Where retention cannot keep up with the time scale, the drive's
   * time slows down instead of its data fading. Returns whether more can be done at once.
   */
  private boolean catchUp() {
    long now = nowNanos();
    owedMillis += (now - lastNanos) * timing.timeScale() / 1e6;
    lastNanos = now;
    if (timing.timeScale() == 0) {
      return false;
    }
    int steps = thread == null ? Integer.MAX_VALUE : STEPS_AT_A_TIME;
    if (timing.realLatency()) {
      steps = ftl.timeline().idleAtNanos() - now > TICK_MILLIS * 1_000_000L ? 0 : 1;
      ftl.timeline().begin(now);
    }
    long startMillis = ftl.ledger().ageMillis();
    boolean caughtUp = false;
    try {
      caughtUp = ftl.liveUntil(startMillis + (long) owedMillis, steps);
    } catch (IOException e) {
      // Reads must go on while the file is full. The same work is tried again later.
      steps = 0;
    }
    ftl.timeline().end();
    owedMillis -= ftl.ledger().ageMillis() - startMillis;
    owedMillis = caughtUp ? owedMillis % 1 : Math.min(owedMillis, timing.timeScale() * 1000);
    return !caughtUp && steps > 0;
  }

  private long nowNanos() {
    return timing.clock().nanoTime() - originNanos;
  }

  private static IOException closedFailure() {
    return new IOException("the emulated SSD is closed");
  }
}
