package org.wearaid.nbd;

import io.netty.channel.SelectStrategy;
import io.netty.util.IntSupplier;
import java.util.function.LongSupplier;
import org.wearaid.block.linux.Yielder;

/**
 * Has an event loop look out for a client's next request for a moment before it sleeps. To wake a
 * sleeping loop costs the client about as much as a short request does. Owned by its event loop.
 *
 * <p>Between looks it yields, so it uses only a core that nothing else wants.
 */
final class Lingering implements SelectStrategy {
  /** Fitted to fio on a Unix socket, which sends its next request within that time. */
  static final long LINGER_NANOS = 30_000;

  private static final ThreadLocal<Lingering> OF_LOOP =
      ThreadLocal.withInitial(() -> new Lingering(System::nanoTime, Thread::yield));

  private final LongSupplier clockNanos;
  private final Yielder yielder;
  private boolean isExpecting;
  private long expectedSinceNanos;

  Lingering(LongSupplier clockNanos, Runnable yielding) {
    this.clockNanos = clockNanos;
    this.yielder = new Yielder(clockNanos, yielding);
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
    isExpecting = true;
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
    isExpecting = yielder.giveWay() && clockNanos.getAsLong() - expectedSinceNanos < LINGER_NANOS;
    return isExpecting ? 0 : SELECT;
  }
}
