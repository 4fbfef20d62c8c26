package org.wearaid.array.tier;

import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.agent.Driver;
import org.wearaid.array.agent.Environment;
import org.wearaid.array.agent.Futures;
import org.wearaid.array.format.CacheLink;
import org.wearaid.array.format.CacheShape;
import org.wearaid.block.Completion;
import org.wearaid.block.ExtentSink;

/**
 * A volume behind its cache. Safe for all threads; completions may run on any.
 *
 * <p>Requests wait until it is {@link #letClientsIn told} that no other is on its way to the main
 * tier. They lie within the volume and are not empty. After an internal fault all get errors.
 */
public final class CachedVolume {
  private static final int MOST_QUEUED_TRIMS = 4096;

  private final Parts parts;
  private final Serial serial;
  private final Turns turns;
  private final Inspector inspector;
  private final AtomicInteger requestCount = new AtomicInteger();
  private final List<Wait> waits = new ArrayList<>();
  private @Nullable List<Runnable> held = new ArrayList<>();
  private volatile Figures figures;
  private volatile boolean isRetired;

  private record Wait(BooleanSupplier condition, Runnable then) {}

  /** {@code link} is the main tier's, as its labels durably have it. */
  public CachedVolume(
      Layer main, Layer cache, CacheLink link, Environment environment, boolean isWritable) {
    this.parts = new Parts(main, cache, link, environment, isWritable, this::tended);
    this.serial = parts.serial;
    this.turns = new Turns(serial);
    this.inspector = new Inspector(parts);
    this.figures = Figures.of(parts);
  }

  /** About the heap that a cache of so many pages takes, its policy's included. */
  public static long heapBytes(long cachePages) {
    return (Slots.BYTES_PER_SLOT + Steering.BYTES_PER_PAGE) * (long) CacheShape.slotsIn(cachePages);
  }

  /**
   * Finds what the cache holds. Before all else, on the opening thread.
   *
   * @param stamp the id of the main tier's checkpoint; null if it has changed since
   */
  public void load(Environment environment, @Nullable Long stamp, boolean isSalvaging)
      throws IOException {
    Driver driver = environment.driver();
    CacheShape shape = CacheShape.of(parts.cache.spec());
    Loader.Found found =
        new Loader(parts.main, parts.cache, driver, environment.clock(), shape, isSalvaging)
            .load(parts.slots, parts.pact.isReliedOn(), stamp);
    parts.steering.resume(found.header());
    if (found.inCopies() != null) {
      parts.shelf.resumeCopies(found.inCopies());
    }
    if (parts.isWritable) {
      var _ = driver.await(Futures.of(done -> run(done, ended -> clear(found.outdated(), ended))));
    }
    if (parts.isWritable && !found.faulty().isEmpty()) {
      var _ = driver.await(Futures.of(done -> run(done, ended -> mend(found.faulty(), ended))));
    }
    tick();
    BooleanSupplier isSettled =
        () -> (parts.pact.isIdle() && parts.upgrade.isIdle()) || parts.failure() != null;
    Consumer<Completion> settle = ended -> when(isSettled, () -> ended.complete(null));
    var _ = driver.await(Futures.of(done -> run(done, settle)));
  }

  /** Starts work in the serial. {@code done} is completed even if a task throws. */
  private void run(Completion done, Consumer<Completion> work) {
    Completion ended = parts.inFlight.request(done);
    serial.execute(() -> work.accept(ended));
  }

  /** Erases the header first, so that it vouches for nothing that happens from now on. */
  private void clear(BitSet outdated, Completion done) {
    parts.shelf.storeHeader(
        null,
        _ -> {
          if (outdated.isEmpty()) {
            done.complete(null);
            return;
          }
          for (int slot : outdated.stream().limit(MOST_QUEUED_TRIMS).toArray()) {
            outdated.clear(slot);
            parts.shelf.trim(slot);
          }
          clear(outdated, done);
        });
  }

  private void mend(BitSet tablePages, Completion done) {
    tablePages.stream().forEach(parts.shelf::storeTablePage);
    tablePages.stream().forEach(parts.shelf::storeCopies);
    parts.shelf.flush(done);
  }

  public Figures figures() {
    return figures;
  }

  /** The requests that it has been given and has not answered. */
  public int requestCount() {
    return requestCount.get();
  }

  public void letClientsIn() {
    serial.execute(
        () -> {
          List<Runnable> waiting = Objects.requireNonNull(held);
          held = null;
          waiting.forEach(Runnable::run);
        });
  }

  /** Whether requests may go straight to the main tier again. */
  public boolean isOut() {
    return isRetired && requestCount.get() == 0;
  }

  /** About ten times a second, and after a change of the settings. */
  public void tick() {
    serial.execute(
        () -> {
          inspector.look();
          parts.upgrade.look();
          parts.evictor.wake();
          parts.pact.wake();
          if (!parts.isStopping) {
            parts.pact.lookAtMembers();
          }
          parts.tend();
        });
  }

  private void tended() {
    figures = Figures.of(parts);
    for (int i = waits.size() - 1; i >= 0; i--) {
      if (waits.get(i).condition().getAsBoolean()) {
        serial.execute(waits.remove(i).then());
      }
    }
  }

  private void when(BooleanSupplier condition, Runnable then) {
    serial.execute(
        () -> {
          waits.add(new Wait(condition, then));
          parts.tend();
        });
  }

  public void read(long offsetBytes, MemorySegment target, Completion done) {
    Span span = new Span(offsetBytes, target.byteSize());
    inTurn(span, false, done, ended -> new TierRead(parts, span, target).start(ended));
  }

  public void write(long offsetBytes, MemorySegment source, Completion done) {
    Span span = new Span(offsetBytes, source.byteSize());
    inTurn(span, true, done, ended -> new TierChange(parts, span, ended).write(source));
  }

  public void zero(long offsetBytes, long lengthBytes, boolean mayUnmap, Completion done) {
    Span span = new Span(offsetBytes, lengthBytes);
    inTurn(span, true, done, ended -> new TierChange(parts, span, ended).zero(mayUnmap));
  }

  public void extents(long offsetBytes, long lengthBytes, ExtentSink sink, Completion done) {
    submit(
        done,
        ended -> {
          TierExtents.list(parts.main, parts.slots, new Span(offsetBytes, lengthBytes), sink);
          ended.complete(null);
        });
  }

  public void flush(Completion done) {
    submit(done, this::flushBoth);
  }

  private void flushBoth(Completion done) {
    if (!parts.isWritable || parts.failure() != null) {
      done.complete(parts.failure());
      return;
    }
    Join both = new Join(parts.pact.afterToken(done));
    Completion cached = both.part();
    parts.main.flusher().accept(serial.then(both.part()));
    parts.pact.flush(cached);
    both.end();
  }

  private void inTurn(Span span, boolean changes, Completion done, Consumer<Completion> request) {
    submit(
        done,
        ended ->
            turns.enter(
                new Turns.Turn(
                    span,
                    changes,
                    turn ->
                        request.accept(
                            failure -> {
                              turns.leave(turn);
                              ended.complete(failure);
                            }))));
  }

  private void submit(Completion done, Consumer<Completion> request) {
    requestCount.incrementAndGet();
    run(
        failure -> {
          requestCount.decrementAndGet();
          done.complete(failure);
        },
        answer -> {
          Completion ended =
              failure -> {
                parts.tend();
                answer.complete(failure);
              };
          if (held == null) {
            request.accept(ended);
          } else {
            held.add(() -> request.accept(ended));
          }
        });
  }

  /** Has every dirty page written back, and no new page admitted, for as long as it is open. */
  public void drain() {
    serial.execute(
        () -> {
          parts.isLeaving = true;
          parts.tend();
        });
  }

  /** Once it is drained and no longer relied on: completes when the cache may be closed. */
  public void retire(Completion done) {
    run(
        failure -> {
          isRetired = true;
          done.complete(failure);
        },
        ended -> parts.pact.afterToken(_ -> leave(ended)).complete(null));
  }

  private void leave(Completion done) {
    parts.shelf.giveUp(new IOException("it is being removed"));
    when(this::isAtRest, () -> done.complete(null));
  }

  private boolean isAtRest() {
    return parts.shelf.isIdle()
        && parts.evictor.isIdle()
        && parts.pact.isIdle()
        && parts.upgrade.isIdle();
  }

  /** With no request in flight: makes all changes durable, and then leaves the main tier alone. */
  public void stop(Completion done) {
    run(
        done,
        ended ->
            flushBoth(
                failure -> {
                  parts.pact.lookAtMembers();
                  parts.isStopping = true;
                  when(this::isAtRest, () -> ended.complete(failure));
                }));
  }

  /** After {@link #stop}, and the main tier's last checkpoint: lets the next start be warm. */
  public void seal(long stamp, Completion done) {
    run(
        done,
        ended ->
            parts.shelf.storeHeader(parts.steering.header(stamp, parts.slots.nextSlot()), ended));
  }
}
