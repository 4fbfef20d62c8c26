package org.wearaid.array;

import java.io.IOException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.agent.Driver;
import org.wearaid.array.agent.Environment;
import org.wearaid.array.agent.Loop;
import org.wearaid.array.clean.Cleaner;
import org.wearaid.array.clean.Move;
import org.wearaid.array.clean.Reclaimer;
import org.wearaid.array.log.Checkpointer;
import org.wearaid.array.log.FlushTimer;
import org.wearaid.array.log.Flusher;
import org.wearaid.array.log.Log;
import org.wearaid.array.log.OutageRecovery;
import org.wearaid.array.map.Segment;
import org.wearaid.array.member.Arrival;
import org.wearaid.array.member.Assembly;
import org.wearaid.array.member.LabelKeeper;
import org.wearaid.array.member.Watchdog;
import org.wearaid.array.paging.Warmer;
import org.wearaid.array.repair.Rebuild;
import org.wearaid.array.repair.Remedies;
import org.wearaid.array.repair.Repairs;
import org.wearaid.array.repair.Workshop;
import org.wearaid.array.request.ChangeQueue;
import org.wearaid.array.retention.Census;
import org.wearaid.array.retention.Keeper;
import org.wearaid.array.stripe.ReadVerdict;
import org.wearaid.array.wear.WearControl;
import org.wearaid.block.Clock;
import org.wearaid.block.Completion;
import org.wearaid.block.NoSpaceException;

/** The agents that write to an open array: how they are connected, started and wound down. */
final class Engine {
  /** A member that was away briefly is back in service before the volume is served. */
  private static final long CATCH_UP_NANOS = 3_000_000_000L;

  private final Log log;
  private final Loop loop;
  private final Driver driver;
  private final LabelKeeper labels;
  private final Flusher flusher;
  private final FlushTimer timer;
  private final Checkpointer checkpointer;
  private final Cleaner cleaner;
  private final ChangeQueue changes;
  private final Clock clock;
  private final Repairs repairs;
  private final Keeper keeper;
  private final Warmer warmer;

  private final WearControl wear;

  /** Whether damage was accepted, and nobody has been told yet which pages may be old. */
  private boolean owesReport;

  Engine(
      Log log,
      LabelKeeper labels,
      Watchdog watchdog,
      Census census,
      WearControl wear,
      Environment environment,
      long replayedCells) {
    this.log = log;
    this.loop = log.stripes().loop();
    this.driver = environment.driver();
    this.labels = labels;
    this.flusher = new Flusher(log, labels);
    this.timer = new FlushTimer(log, flusher, environment.clock());
    this.checkpointer = new Checkpointer(log, flusher, labels, environment.random(), replayedCells);
    this.cleaner = new Cleaner(log, checkpointer);
    this.wear = wear;
    this.changes =
        new ChangeQueue(
            log,
            () -> cleaner.admitsWriters() && checkpointer.admitsWriters() && wear.admitsWriters());
    this.clock = environment.clock();
    this.warmer = new Warmer(log.stripes(), log.map());
    Workshop shop = new Workshop(log, new Services(), environment);
    this.repairs = new Repairs(shop, labels, watchdog);
    this.keeper = new Keeper(shop, census, repairs, cleaner, () -> labels.extensions().care());
  }

  private final class Services implements Remedies {
    @Override
    public CompletableFuture<ReadVerdict> move(Segment segment, @Nullable List<Move> pages) {
      return cleaner.rescue(segment, pages);
    }

    @Override
    public BooleanSupplier leaveBehind(Segment segment) {
      return checkpointer.leaveBehind(segment);
    }

    @Override
    public BooleanSupplier probe() {
      long ticket = labels.request();
      return () -> labels.isDone(ticket);
    }

    @Override
    public BooleanSupplier flush() {
      long ticket = flusher.request();
      return () -> flusher.isDone(ticket);
    }
  }

  /**
   * Writes the labels that an opening needs. The second round records that the first reached every
   * member, by which an image of a member from before this opening can be recognised.
   */
  void label() throws IOException {
    loop.add(labels);
    writeLabels();
    writeLabels();
  }

  /**
   * After {@link #label}.
   *
   * @param afterDamage whether a checkpoint must replace all metadata before any segment is freed
   */
  void start(Assembly assembly, boolean afterDamage) throws IOException {
    loop.add(log.writer());
    loop.add(flusher);
    loop.add(checkpointer);
    if (afterDamage) {
      BooleanSupplier settled;
      synchronized (loop.lock()) {
        owesReport = true;
        settled = checkpointer.startAfresh();
      }
      await(settled);
    }
    synchronized (loop.lock()) {
      log.stripes().roster().outlastOutages();
      wear.start(() -> labels.extensions().warp(), changes);
      repairs.lookAgainAt(assembly.label().extensions().lost(), assembly.formers());
      for (Arrival drive : assembly.arrivals()) {
        var _ = repairs.rebuilder().add(drive.member(), drive.trustedStandby(), false);
      }
    }
    loop.add(new OutageRecovery(log, flusher, labels));
    loop.add(cleaner);
    // After the cleaner, so that it sees whether that has gone on to another victim.
    loop.add(new Reclaimer(log, flusher, labels, cleaner));
    loop.add(wear);
    loop.add(changes);
    loop.add(timer);
    loop.add(repairs);
    loop.add(keeper);
    loop.add(warmer);
    long startNanos = clock.nanoTime();
    driver.await(
        loop.when(
            () ->
                repairs.rebuilder().all().stream().noneMatch(Rebuild::isReturning)
                    || log.problem() != null
                    || clock.nanoTime() - startNanos >= CATCH_UP_NANOS));
  }

  void noteReported() {
    synchronized (loop.lock()) {
      owesReport = false;
    }
  }

  Repairs repairs() {
    return repairs;
  }

  Keeper keeper() {
    return keeper;
  }

  ChangeQueue changes() {
    return changes;
  }

  void flush(Completion done) {
    synchronized (loop.lock()) {
      flusher.request(done);
    }
  }

  /** With no request in flight: leaves the array so that the next opening has nothing to replay. */
  void windDown() throws IOException {
    synchronized (loop.lock()) {
      repairs.stop();
      keeper.stop();
    }
    await(() -> repairs.isIdle() && keeper.isIdle() && wear.isIdle());
    synchronized (loop.lock()) {
      cleaner.stop();
      timer.stop();
    }
    await(cleaner::isIdle);
    long flushTicket = underLock(flusher::request);
    await(() -> flusher.isDone(flushTicket));
    await(
        () -> {
          checkpointer.request();
          return checkpointer.isCurrent()
              && checkpointer.isIdle()
              && log.table().condemnedCount() == 0;
        });
    synchronized (loop.lock()) {
      log.end();
      if (!owesReport) {
        log.forgetOldPages();
      }
    }
    writeLabels();
  }

  private void writeLabels() throws IOException {
    long ticket = underLock(labels::request);
    await(() -> labels.isDone(ticket));
  }

  private long underLock(LongSupplier action) {
    synchronized (loop.lock()) {
      return action.getAsLong();
    }
  }

  /** Waits for a condition, or throws the problem that keeps it from coming true. */
  void await(BooleanSupplier condition) throws IOException {
    IOException[] problem = new IOException[1];
    long startNanos = clock.nanoTime();
    driver.await(
        loop.when(
            () -> {
              if (condition.getAsBoolean()) {
                return true;
              }
              IOException now = log.refusal();
              now =
                  now != null ? now : log.stripes().roster().stall().failureOfWaitSince(startNanos);
              if (now != null) {
                problem[0] = now;
              }
              return now != null;
            }));
    if (problem[0] != null) {
      // Not the very one that requests were given, which a caller may be throwing already.
      String message = String.valueOf(problem[0].getMessage());
      throw problem[0] instanceof NoSpaceException
          ? new NoSpaceException(message)
          : new IOException(message, problem[0]);
    }
  }
}
