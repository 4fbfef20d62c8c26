package org.wearaid.array.member;

import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.wearaid.array.agent.Futures;
import org.wearaid.array.format.Seat;
import org.wearaid.block.BlockDevice;

/**
 * One slot of an open array. Its I/O and counters are for all threads; the roster owns the rest.
 */
public final class Member {
  private static final Logger LOG = LoggerFactory.getLogger(Member.class);

  private final int slot;
  private final @Nullable Labelled drive;
  private final AtomicLong bytesWritten;
  private final AtomicLong repairedPages;
  private final AtomicLong readErrors = new AtomicLong();
  private volatile boolean unflushed = true;
  private Seat seat;

  /** The pair of label copies to write next: the one that does not hold the newest. */
  private int labelPair;

  Member(int slot, Seat seat, @Nullable Labelled drive) {
    this.slot = slot;
    this.seat = seat;
    this.drive = drive;
    this.bytesWritten = new AtomicLong(seat.bytesWritten());
    this.repairedPages = new AtomicLong(seat.repairedPages());
    this.labelPair = drive == null ? 0 : 1 - drive.newestPair();
  }

  public int slot() {
    return slot;
  }

  /** Null if no drive for this slot was given. */
  public @Nullable String path() {
    return drive == null ? null : drive.path();
  }

  public BlockDevice device() {
    return Objects.requireNonNull(drive, "the member is missing").device();
  }

  public CompletableFuture<Optional<IOException>> write(long offsetBytes, MemorySegment source) {
    return Futures.of(
        done ->
            device()
                .write(
                    offsetBytes,
                    source,
                    failure -> {
                      unflushed = true;
                      bytesWritten.addAndGet(failure == null ? source.byteSize() : 0);
                      done.complete(failure);
                    }));
  }

  /** Whether a write has completed since the last flush began. */
  public boolean isUnflushed() {
    return unflushed;
  }

  CompletableFuture<Optional<IOException>> flush() {
    unflushed = false;
    return Futures.of(device()::flush);
  }

  /** Counts a read that failed or gave wrong bytes, and logs ever fewer of them. */
  public void countReadError(String cause) {
    long count = readErrors.incrementAndGet();
    if (Long.bitCount(count) == 1) {
      LOG.warn("{}: {} (read errors so far: {})", this, cause, count);
    }
  }

  public long readErrors() {
    return readErrors.get();
  }

  public void countRepaired(long pageCount) {
    repairedPages.addAndGet(pageCount);
  }

  /** Under the loop's lock: the member as the next label will show it. */
  public Seat seat() {
    return seat(seat.active(), seat.joinedGeneration(), seat.droppedAtSequence());
  }

  private Seat seat(boolean active, long joinedGeneration, long droppedAtSequence) {
    return new Seat(
        seat.memberId(),
        active,
        joinedGeneration,
        droppedAtSequence,
        bytesWritten.get(),
        repairedPages.get());
  }

  void drop(long atSequence) {
    seat = seat(false, seat.joinedGeneration(), atSequence);
  }

  void join(long generation) {
    seat = seat(true, generation, 0);
  }

  int labelPair() {
    return labelPair;
  }

  void labelWritten() {
    labelPair = 1 - labelPair;
  }

  @Override
  public String toString() {
    return "slot " + slot + (drive == null ? "" : " (" + drive.path() + ")");
  }
}
