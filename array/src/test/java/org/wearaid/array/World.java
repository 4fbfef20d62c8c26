package org.wearaid.array;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.wearaid.array.agent.Buffers;
import org.wearaid.array.agent.Driver;
import org.wearaid.array.agent.Environment;
import org.wearaid.array.agent.Loop;
import org.wearaid.block.Clock;
import org.wearaid.model.wear.WearGauge;

/** One thread that plays the engine, the drives and time, in an order drawn from a seed. */
class World implements Driver, Clock {
  private static final long TICK_NANOS = 100_000_000;
  private static final int TICKS_UNTIL_STUCK = 1000;
  private static final int MOST_STEPS_PER_WAIT = 20_000_000;

  private static final ThreadLocal<Map<Long, Queue<MemorySegment>>> IDLE_CHUNKS =
      ThreadLocal.withInitial(HashMap::new);

  /**
   * Room for no leaf and the shortest journal, for a longer one, for a leaf or two, and for all.
   */
  private static final long[] MAP_CACHE_BYTES = {1, 3000, 12_000, 1 << 30};

  /** Unwinds whatever was running. */
  static final class Cut extends Error {
    Cut() {
      super(null, null, false, false);
    }
  }

  private record Timer(long nanos, Runnable event) {}

  final SplittableRandom random;
  WearGauge gauge = WearGauge.NONE;
  long mapCacheBytes = 1L << 30;
  long bufferBytes = 128 << 20;

  /**
   * Whether the engine deals with what its agents throw, as on a thread. Otherwise the test fails.
   */
  boolean outlivesFaults;

  /** Those of the last environment. */
  Buffers buffers;

  /** How far the system's date has been set ahead. */
  long dateShiftMillis;

  private final List<Runnable> events = new ArrayList<>();
  private final Queue<Timer> timers = new PriorityQueue<>(Comparator.comparingLong(Timer::nanos));
  private Loop loop;
  private Consumer<Throwable> onFault;
  private final List<MemorySegment> usedChunks = new ArrayList<>();

  private final List<Loop> sideLoops = new ArrayList<>();
  private long nanos;
  private long stepsToCut = Long.MAX_VALUE;
  private double engineShare = 0.5;
  private double oldestFirstShare;

  World(long seed) {
    random = new SplittableRandom(seed);
  }

  Environment environment() {
    buffers = new Buffers(bufferBytes, this::chunk);
    return new Environment(this, random.split(), this, buffers, gauge, mapCacheBytes);
  }

  /** Memory of an engine that has halted serves the next, with whatever it holds. */
  private MemorySegment chunk(long bytes, long alignment) {
    MemorySegment chunk = idleChunks(bytes).poll();
    usedChunks.add(chunk != null ? chunk : Arena.ofAuto().allocate(bytes, alignment));
    return usedChunks.getLast();
  }

  private static Queue<MemorySegment> idleChunks(long bytes) {
    return IDLE_CHUNKS.get().computeIfAbsent(bytes, _ -> new ArrayDeque<>());
  }

  /** Changes how fast the engine is beside the drives, and how long a request can be overtaken. */
  void shuffleSchedule() {
    engineShare = random.nextDouble(0.05, 0.8);
    oldestFirstShare = random.nextInt(3) / 2.0;
  }

  /** Changes the memory that the map and the buffers get at the next opening. */
  void shuffleMapCache() {
    mapCacheBytes = MAP_CACHE_BYTES[random.nextInt(MAP_CACHE_BYTES.length)];
    bufferBytes = random.nextInt(4) == 0 ? 256 << 10 : 128 << 20;
  }

  void cutAfter(long steps) {
    stepsToCut = steps;
  }

  long stepsToCut() {
    return stepsToCut;
  }

  /** Forgets the engine and every request in flight. */
  void halt() {
    loop = null;
    sideLoops.clear();
    // A drive that hangs may yet read from its share.
    if (timers.isEmpty()) {
      usedChunks.forEach(chunk -> idleChunks(chunk.byteSize()).add(chunk));
    }
    usedChunks.clear();

    events.clear();
    timers.clear();
    stepsToCut = Long.MAX_VALUE;
  }

  /** Whether the drives have lost power while the engine runs on. Here both stop at once. */
  boolean isCut() {
    return false;
  }

  void schedule(Runnable event) {
    events.add(event);
  }

  void scheduleAt(long dueNanos, Runnable event) {
    timers.add(new Timer(dueNanos, event));
  }

  /** Lets the engine or a drive do one thing. Returns false if neither could, and time passed. */
  boolean step() {
    if (stepsToCut-- == 0) {
      throw new Cut();
    }
    if (events.isEmpty() || random.nextDouble() < engineShare) {
      if (runEngines()) {
        return true;
      }
    }
    if (events.isEmpty()) {
      nanos += TICK_NANOS;
      while (!timers.isEmpty() && timers.element().nanos() <= nanos) {
        events.add(timers.remove().event());
      }
      return false;
    }
    int next = random.nextDouble() < oldestFirstShare ? 0 : random.nextInt(events.size());
    events.remove(next).run();
    return true;
  }

  /** Gives one of the engines that have work a step. */
  private boolean runEngines() {
    int first = sideLoops.isEmpty() ? 0 : random.nextInt(sideLoops.size() + 1);
    for (int i = 0; i <= sideLoops.size(); i++) {
      int index = (first + i) % (sideLoops.size() + 1);
      Loop next = index == 0 ? loop : sideLoops.get(index - 1);
      if (next != null
          && (index == 0 && outlivesFaults ? next.runOnce(onFault) : next.runOnce()) > 0) {
        return true;
      }
    }
    return false;
  }

  void runUntil(BooleanSupplier condition) {
    long deadline = nanos + TICKS_UNTIL_STUCK * TICK_NANOS;
    for (int steps = 0; !condition.getAsBoolean(); steps++) {
      if (nanos > deadline || steps > MOST_STEPS_PER_WAIT) {
        throw new AssertionError("the engine is stuck");
      }
      step();
    }
  }

  /** Lets time pass at once, also for the requests in flight. */
  void skip(Duration time) {
    nanos += time.toNanos();
  }

  void runFor(long millis) {
    long end = nanoTime() + millis * 1_000_000;
    runUntil(() -> nanoTime() >= end);
  }

  @Override
  public void start(Loop started, Consumer<Throwable> handler) {
    loop = started;
    onFault = handler;
  }

  @Override
  public <T> T await(CompletableFuture<T> future) {
    runUntil(future::isDone);
    return future.join();
  }

  @Override
  public void stop() {
    loop = null;
  }

  @Override
  public Driver fork() {
    return new Driver() {
      private Loop own;

      @Override
      public void start(Loop started, Consumer<Throwable> onFault) {
        own = started;
        sideLoops.add(started);
      }

      @Override
      public <T> T await(CompletableFuture<T> future) {
        return World.this.await(future);
      }

      @Override
      public void stop() {
        sideLoops.remove(own);
      }

      @Override
      public Driver fork() {
        return World.this.fork();
      }
    };
  }

  @Override
  public long nanoTime() {
    return nanos;
  }

  @Override
  public long epochMillis() {
    return 1_700_000_000_000L + dateShiftMillis + nanos / 1_000_000;
  }
}
