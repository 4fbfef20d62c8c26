package org.wearaid.array.member;

import static java.util.concurrent.CompletableFuture.completedFuture;

import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.util.Objects;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.agent.Futures;
import org.wearaid.array.format.Seat;

/**
 * A drive in a slot of an open array, or on its way into one. Its I/O and counters are for all
 * threads; the loop's lock owns the rest.
 */
public final class Member {
  /** The slot of a spare. */
  public static final int NO_SLOT = -1;

  private final int slot;
  private final UUID id;
  private final @Nullable String path;
  private final @Nullable WatchedDevice device;
  private final AtomicLong bytesWritten;
  private final AtomicLong repairedPages;
  private final AtomicLong readErrors = new AtomicLong();
  private volatile boolean unflushed = true;
  private Seat seat;

  /** The pair of label copies to write next: the one that does not hold the newest. */
  private int labelPair;

  /** How many of the next labels fill their whole area, to cure bad sectors after the label. */
  int labelsToPad;

  /** Whether it has had wrong pages since the last scrub that it was in service for. */
  private boolean suspect;

  /** When it was last dropped in this opening, or null. */
  @Nullable Long droppedNanos;

  /** How often in a row its labels were rewritten in vain, and how many copies were then intact. */
  int futileLabelRewrites;

  int intactLabels;

  /** Repairs that did not hold. */
  int relapses;

  /** For how long it has kept the array waiting, less what it has made up for since. */
  long debtNanos;

  /** The same while it is being rebuilt; negative once that has been reported. */
  long incomingDebtNanos;

  private Member(int slot, Seat seat, @Nullable String path, @Nullable WatchedDevice device) {
    this.slot = slot;
    this.id = seat.memberId();
    this.seat = seat;
    this.path = path;
    this.device = device;
    this.bytesWritten = new AtomicLong(seat.bytesWritten());
    this.repairedPages = new AtomicLong(seat.repairedPages());
  }

  static Member missing(int slot, Seat seat) {
    return new Member(slot, seat, null, null);
  }

  /** A drive that goes on under the id in its label. */
  static Member of(int slot, Seat seat, Labelled drive) {
    Member member = new Member(slot, seat, drive.path(), drive.device());
    member.labelPair = 1 - drive.newestPair();
    return member;
  }

  /** A drive whose seat another has taken. */
  public static Member former(Labelled drive) {
    return of(drive.label().slot(), drive.label().ownSeat(), drive);
  }

  /** A drive that starts a new life. */
  public static Member blank(int slot, String path, WatchedDevice device, RandomGenerator random) {
    return new Member(slot, Seat.draw(random, false), path, device);
  }

  /** This spare, on its way into a slot. */
  public Member forSlot(int other) {
    Member member = new Member(other, seat(), path, device);
    member.labelPair = labelPair;
    return member;
  }

  public int slot() {
    return slot;
  }

  public UUID id() {
    return id;
  }

  /** Null if no drive for this slot was given. */
  public @Nullable String path() {
    return path;
  }

  public WatchedDevice device() {
    return Objects.requireNonNull(device, "the member is missing");
  }

  /** Fails if the member is missing, which a reader without the lock may be slow to learn. */
  public CompletableFuture<Optional<IOException>> read(long offsetBytes, MemorySegment target) {
    return device == null
        ? completedFuture(Optional.of(new IOException("the member is missing")))
        : Futures.of(done -> device().read(offsetBytes, target, done));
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

  /** Counts reads that failed or gave wrong bytes, and reports ever fewer of them. */
  public void countReadErrors(int count, String cause, Events events) {
    long before = readErrors.getAndAdd(count);
    if (digits(before + count) > digits(before)) {
      events.trouble("%s: %s (read errors so far: %d)".formatted(this, cause, before + count));
    }
  }

  private static int digits(long count) {
    return count == 0 ? 0 : 1 + digits(count / 10);
  }

  public long readErrors() {
    return readErrors.get();
  }

  public void countRepaired(long pageCount) {
    repairedPages.addAndGet(pageCount);
  }

  /** Under the loop's lock: the member as the next label will show it. */
  public Seat seat() {
    return seat(seat.active(), seat.joinedGeneration(), seat.droppedAtSequence(), seat.barred());
  }

  private Seat seat(boolean active, long joinedGeneration, long droppedAt, boolean barred) {
    return new Seat(
        seat.memberId(),
        active,
        joinedGeneration,
        droppedAt,
        bytesWritten.get(),
        repairedPages.get(),
        barred);
  }

  public void setSuspect(boolean suspect) {
    this.suspect = suspect;
  }

  /** One that is suspect is not known to hold anything, so all of it is compared if it returns. */
  void drop(long atSequence) {
    seat = seat(false, seat.joinedGeneration(), suspect ? 0 : atSequence, seat.barred());
  }

  boolean wasDroppedSince(long nanos) {
    return droppedNanos != null && droppedNanos - nanos >= 0;
  }

  void bar(boolean barred) {
    seat = seat(false, seat.joinedGeneration(), seat.droppedAtSequence(), barred);
  }

  void join(long generation) {
    suspect = false;
    seat = seat(true, generation, 0, false);
  }

  int labelPair() {
    return labelPair;
  }

  void labelWritten() {
    labelPair = 1 - labelPair;
    labelsToPad = Math.max(0, labelsToPad - 1);
  }

  @Override
  public String toString() {
    return (slot == NO_SLOT ? "spare" : "slot " + slot) + (path == null ? "" : " (" + path + ")");
  }
}
