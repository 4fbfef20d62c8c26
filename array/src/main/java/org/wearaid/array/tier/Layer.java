package org.wearaid.array.tier;

import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.agent.Driver;
import org.wearaid.array.agent.Loop;
import org.wearaid.array.format.ArraySpec;
import org.wearaid.array.format.CacheLink;
import org.wearaid.array.format.Extensions;
import org.wearaid.array.format.MapEntry;
import org.wearaid.array.format.Page;
import org.wearaid.array.log.Log;
import org.wearaid.array.map.PageMap;
import org.wearaid.array.member.LabelKeeper;
import org.wearaid.array.member.Roster;
import org.wearaid.array.member.Watchdog;
import org.wearaid.array.member.WriteCounter;
import org.wearaid.array.member.WriteCounter.Cause;
import org.wearaid.array.paging.LeafHold;
import org.wearaid.array.recovery.StalePages;
import org.wearaid.array.request.Change;
import org.wearaid.array.wear.WearControl;
import org.wearaid.block.Completion;

/**
 * One of the two arrays, as the tier uses it. Safe for all threads; none may hold a loop's lock.
 *
 * <p>The tier relies on what a log gives: after a crash, the changes that remain are the first so
 * many of those that were started.
 */
public record Layer(
    Log log,
    LabelKeeper labels,
    Watchdog watchdog,
    WearControl wear,
    StalePages stale,
    Source reader,
    Consumer<Change> changes,
    Consumer<Completion> flusher) {

  /** Reads a range that lies within the volume and is not empty. */
  @FunctionalInterface
  public interface Source {
    void read(long offsetBytes, MemorySegment target, Completion done);
  }

  /**
   * How far the labels that are durable on all members have come.
   *
   * @param rosterChanges rises when a member leaves or joins
   */
  record Settled(long generation, long rosterChanges) {}

  Loop loop() {
    return log.stripes().loop();
  }

  ArraySpec spec() {
    return log.stripes().spec();
  }

  Roster roster() {
    return log.stripes().roster();
  }

  <T extends @Nullable Object> T underLock(Supplier<T> look) {
    synchronized (loop().lock()) {
      return look.get();
    }
  }

  @Nullable IOException problem() {
    return this.<@Nullable IOException>underLock(log::refusal);
  }

  /** Whether a page is known to read as zeroes, without waiting for its part of the map. */
  boolean isKnownAsZero(long address) {
    synchronized (loop().lock()) {
      return log.map().isAtHand(address) && MapEntry.readsAsZero(log.map().entry(address));
    }
  }

  /** On the opening thread, which may wait for the map. */
  boolean isUnmapped(long address, Driver driver) throws IOException {
    PageMap map = log.map();
    LeafHold hold;
    synchronized (loop().lock()) {
      if (map.isAtHand(address)) {
        return map.entry(address) == MapEntry.UNMAPPED;
      }
      hold = new LeafHold(log.stripes(), map);
      hold.add(address);
    }
    CompletableFuture<Boolean> ready = new CompletableFuture<>();
    hold.read(() -> ready.complete(true));
    driver.await(ready);
    synchronized (loop().lock()) {
      IOException failure = hold.failure(address);
      boolean isUnmapped = failure == null && map.entry(address) == MapEntry.UNMAPPED;
      hold.release();
      if (failure != null) {
        throw failure;
      }
      return isUnmapped;
    }
  }

  Settled settled() {
    return underLock(() -> new Settled(labels.settledGeneration(), labels.settledChanges()));
  }

  /** What the members have been given for each byte of data, since the opening. */
  double writeAmplification() {
    WriteCounter writes = roster().writes();
    double dataBytes = (double) writes.bytes(Cause.USER);
    double allBytes = (double) Stream.of(Cause.values()).mapToLong(writes::bytes).sum();
    // Until a segment's worth has been written, the level's own cost counts for more.
    double priorBytes = (double) log.room().segmentPages() * Page.BYTES;
    double priorRatio =
        (double) spec().layout().code().columns() / spec().layout().code().dataColumns();
    return (allBytes + priorBytes * priorRatio) / (dataBytes + priorBytes);
  }

  boolean canLoseAMember() {
    return spec().layout().tolerance(roster().lostSlots()) > 0;
  }

  /** What the next label will say of the other array. */
  public @Nullable CacheLink link() {
    return this.<@Nullable CacheLink>underLock(() -> labels.extensions().link());
  }

  /** Writes labels with a changed link, which they have. */
  void relink(UnaryOperator<CacheLink> change, Completion done) {
    relabel(stored -> stored.withLink(change.apply(Objects.requireNonNull(stored.link()))), done);
  }

  /** Writes labels with changed extensions. That also shows the members to be there. */
  void relabel(UnaryOperator<Extensions> change, Completion done) {
    long ticket = underLock(() -> labels.record(change.apply(labels.extensions())));
    AtomicReference<@Nullable IOException> problem = new AtomicReference<>();
    BooleanSupplier ended =
        () -> {
          problem.set(labels.isDone(ticket) ? null : log.refusal());
          return labels.isDone(ticket) || problem.get() != null;
        };
    var _ = loop().when(ended).thenRun(() -> done.complete(problem.get()));
  }
}
