package org.wearaid.array;

import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.wearaid.array.agent.Driver;
import org.wearaid.array.agent.Environment;
import org.wearaid.array.agent.Loop;
import org.wearaid.array.agent.ThreadDriver;

/**
 * A world in real time: the engine has its own thread, and a pool plays the drives. A cut takes
 * only the drives' power, so the engine and its clients run on into the errors.
 */
final class ThreadedWorld extends World implements AutoCloseable {
  private static final long PATIENCE_NANOS = TimeUnit.SECONDS.toNanos(100);

  private final long startNanos = System.nanoTime();
  private final ScheduledExecutorService drives = Executors.newScheduledThreadPool(4);
  private final Set<Runnable> delayed = ConcurrentHashMap.newKeySet();
  private final AtomicInteger unfinished = new AtomicInteger();
  private final AtomicLong requestsToCut = new AtomicLong(Long.MAX_VALUE);
  private volatile Throwable fault;
  private final List<Driver> engines = new CopyOnWriteArrayList<>();

  ThreadedWorld(long seed) {
    super(seed);
  }

  @Override
  Environment environment() {
    Environment system = Environment.system();
    return new Environment(
        system.clock(),
        system.random(),
        new Engine(),
        system.buffers(),
        system.gauge(),
        mapCacheBytes);
  }

  /** One that a halt can find, as it must a cache's too. */
  private final class Engine implements Driver {
    private final Driver thread = new ThreadDriver();

    @Override
    public void start(Loop loop, Consumer<Throwable> onFault) {
      engines.add(thread);
      thread.start(
          loop,
          thrown -> {
            fault = thrown;
            onFault.accept(thrown);
          });
    }

    @Override
    public <T> T await(CompletableFuture<T> future) {
      return thread.await(future);
    }

    @Override
    public void stop() {
      thread.stop();
    }

    @Override
    public Driver fork() {
      return new Engine();
    }
  }

  @Override
  void cutAfter(long requests) {
    requestsToCut.updateAndGet(left -> left <= 0 ? 0 : requests);
  }

  @Override
  boolean isCut() {
    return requestsToCut.get() <= 0;
  }

  /** Cuts the power, also of the drives that hang. */
  void cut() {
    cutAfter(0);
    delayed.forEach(this::runIfStillDelayed);
  }

  /** Ends the engine, and gives the drives their power back. */
  @Override
  void halt() {
    cut();
    engines.forEach(Driver::stop);
    engines.clear();
    runUntil(() -> unfinished.get() == 0);
    requestsToCut.set(Long.MAX_VALUE);
  }

  @Override
  void schedule(Runnable event) {
    requestsToCut.decrementAndGet();
    unfinished.incrementAndGet();
    ThreadLocalRandom dice = ThreadLocalRandom.current();
    long micros = dice.nextInt(50) == 0 ? dice.nextInt(5000) : 0;
    var _ = drives.schedule(() -> run(event), micros, TimeUnit.MICROSECONDS);
  }

  @Override
  void scheduleAt(long dueNanos, Runnable event) {
    unfinished.incrementAndGet();
    delayed.add(event);
    long nanos = isCut() ? 0 : dueNanos - nanoTime();
    var _ = drives.schedule(() -> runIfStillDelayed(event), nanos, TimeUnit.NANOSECONDS);
  }

  private void runIfStillDelayed(Runnable event) {
    if (delayed.remove(event)) {
      run(event);
    }
  }

  private void run(Runnable event) {
    try {
      event.run();
    } catch (RuntimeException | AssertionError e) {
      fault = e;
    } finally {
      unfinished.decrementAndGet();
    }
  }

  @Override
  void runUntil(BooleanSupplier condition) {
    long deadline = nanoTime() + PATIENCE_NANOS;
    while (fault == null && !condition.getAsBoolean()) {
      PowerCutRun.require(nanoTime() < deadline, "the engine is stuck");
      LockSupport.parkNanos(1_000_000);
    }
    if (fault != null) {
      throw new AssertionError("a completion or an agent threw", fault);
    }
  }

  @Override
  public long nanoTime() {
    return System.nanoTime() - startNanos;
  }

  @Override
  public void close() {
    cut();
    drives.close();
  }
}
