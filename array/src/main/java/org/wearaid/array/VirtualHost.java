package org.wearaid.array;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.agent.Buffers;
import org.wearaid.array.agent.Driver;
import org.wearaid.array.agent.Environment;
import org.wearaid.array.agent.Loop;
import org.wearaid.array.format.Geometry;
import org.wearaid.array.format.Page;
import org.wearaid.block.Clock;
import org.wearaid.model.wear.WearGauge;

/**
 * Runs arrays on the caller's thread, from a seed, in time that passes only when it is told to. The
 * drives must complete each request before they return. For simulations, and for one thread.
 */
public final class VirtualHost {
  /** As often as a real engine looks at the clock when it is idle. */
  public static final Duration TICK = Duration.ofMillis(100);

  /** Members below the usual least size get shorter columns, so that a life takes seconds. */
  public static final long SMALLEST_MEMBER_BYTES = 16 << 20;

  private static final int TICKS_UNTIL_STUCK = 100_000;
  private static final long START_MILLIS = 1_700_000_000_000L;

  private final Machine machine = new Machine();
  private final Environment environment;
  private final List<Loop> loops = new ArrayList<>();
  private long nanos;

  public VirtualHost(long seed, WearGauge gauge) {
    environment =
        new Environment(machine, new SplittableRandom(seed), machine, new Buffers(), gauge);
  }

  /** The clock by which a gauge dates its readings. */
  public Clock clock() {
    return machine;
  }

  /**
   * Creates an array on drives of one size, and opens it. Any that was open is abandoned.
   *
   * @throws IllegalArgumentException if the options are wrong, or wrong for these drives
   */
  public Volume create(CreateOptions options, Settings settings, List<Drive> drives)
      throws IOException {
    loops.clear();
    Blueprint blueprint = Blueprint.of(options, drives.size()).with(settings);
    Geometry geometry = geometry(drives.getFirst().device().sizeBytes());
    var _ = ArrayCreator.create(blueprint, geometry, drives, environment);
    return open(drives, OpenMode.READ_WRITE);
  }

  public Volume open(List<Drive> drives, OpenMode mode) throws IOException {
    return new Opener(mode, environment).open(drives);
  }

  private static Geometry geometry(long memberBytes) {
    if (memberBytes >= Geometry.SMALLEST_MEMBER_BYTES) {
      return Geometry.forMember(memberBytes);
    }
    if (memberBytes < SMALLEST_MEMBER_BYTES) {
      throw new IllegalArgumentException("a simulated member needs at least 16M");
    }
    int columnPages = 64;
    int columns = (int) ((memberBytes - Geometry.LABEL_AREA_BYTES) / Page.BYTES / columnPages);
    return new Geometry(columnPages, columns - 1, columnPages, columnPages);
  }

  /** Runs the engine until it can only wait. */
  public void settle() {
    for (int work = 1; work > 0; ) {
      work = 0;
      for (int i = 0; i < loops.size(); i++) {
        work += loops.get(i).runOnce();
      }
    }
  }

  /** Lets one {@link #TICK} pass, and the engine do what that allows. */
  public void tick() {
    nanos += TICK.toNanos();
    settle();
  }

  /** Lets as much time pass as the condition needs. */
  public void runUntil(BooleanSupplier condition) {
    settle();
    for (int ticks = 0; !condition.getAsBoolean(); ticks++) {
      if (ticks == TICKS_UNTIL_STUCK) {
        throw new IllegalStateException("the engine is stuck");
      }
      tick();
    }
  }

  /** What an agent throws reaches the caller. */
  private final class Machine implements Driver, Clock {
    private @Nullable Loop loop;

    @Override
    public Driver fork() {
      return new Machine();
    }

    @Override
    public void start(Loop started, Consumer<Throwable> onFault) {
      stop();
      loop = started;
      loops.add(started);
    }

    @Override
    public <T> T await(CompletableFuture<T> future) {
      runUntil(future::isDone);
      return future.join();
    }

    @Override
    public void stop() {
      loops.remove(loop);
    }

    @Override
    public long nanoTime() {
      return nanos;
    }

    @Override
    public long epochMillis() {
      return START_MILLIS + nanos / 1_000_000;
    }
  }
}
