package org.wearaid.nbd;

import io.netty.channel.SelectStrategy;
import io.netty.util.IntSupplier;
import java.util.function.LongSupplier;

/**
 * Has an event loop look out for a client's next request for a moment before it sleeps. To wake a
 * sleeping loop costs the client about as much as a short request does. Owned by its event loop.
 *
 * <p>Between looks it yields, so it uses only a core that nothing else wants. A thread that yields
 * waits out the other's time slice, which one that is woken does not; so on a busy machine it
 * sleeps at once.
 */
final class Lingering implements SelectStrategy {
  /** Fitted to fio on a Unix socket, which sends its next request within that time. */
  static final long LINGER_NANOS = 30_000;

  /** Longer than the engine works on a commit, and shorter than a time slice. */
  static final long LONG_YIELD_NANOS = 2_000_000;

  /** The time lost in a long yield is held to one part in this many. */
  static final int PAUSE_FACTOR = 30;

  /** Bounds the pause after the whole process was stopped. */
  private static final long LONGEST_PAUSE_NANOS = 1_000_000_000;

  private static final ThreadLocal<Lingering> OF_LOOP =
      ThreadLocal.withInitial(() -> new Lingering(System::nanoTime, Thread::yield));

  private final LongSupplier clockNanos;
  private final Runnable giveWay;
  private boolean isExpecting;
  private long expectedSinceNanos;
  private long pausedUntilNanos;

  Lingering(LongSupplier clockNanos, Runnable giveWay) {
    this.clockNanos = clockNanos;
    this.giveWay = giveWay;
    this.pausedUntilNanos = clockNanos.getAsLong();
  }

  static Lingering ofThisLoop() {
    return OF_LOOP.get();
  }

  /** For Netty, which makes a loop's strategy on another thread. */
  static SelectStrategy forAnyLoop() {
    return (poll, hasTasks) -> ofThisLoop().calculateStrategy(poll, hasTasks);
  }

  /** A client has had all its replies, and may well go on at once. */
  void expectRequest() {
    expectedSinceNanos = clockNanos.getAsLong();
    isExpecting = expectedSinceNanos - pausedUntilNanos >= 0;
  }

  /** Returns how many sockets are ready, or {@link #SELECT} to sleep. */
  @Override
  public int calculateStrategy(IntSupplier poll, boolean hasTasks) throws Exception {
    if (!hasTasks && !isExpecting) {
      return SELECT;
    }
    int readyCount = poll.get();
    if (readyCount > 0 || hasTasks) {
      isExpecting = false;
      return readyCount;
    }
    long beforeNanos = clockNanos.getAsLong();
    giveWay.run();
    long nowNanos = clockNanos.getAsLong();
    if (nowNanos - beforeNanos >= LONG_YIELD_NANOS) {
      pausedUntilNanos =
          nowNanos + Math.min(PAUSE_FACTOR * (nowNanos - beforeNanos), LONGEST_PAUSE_NANOS);
    }
    isExpecting = nowNanos - expectedSinceNanos < LINGER_NANOS;
    return 0;
  }
}
