package org.wearaid.array;

import static org.wearaid.array.VolatileStore.PAGE_BYTES;

import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.wearaid.array.format.Geometry;
import org.wearaid.block.BlockDevice;
import org.wearaid.block.Completion;
import org.wearaid.block.NoSpaceException;

/**
 * A drive in a {@link World} that does no more than {@link BlockDevice} promises. Where that world
 * has threads, the drive's monitor guards its state.
 */
final class SimulatedDrive implements BlockDevice {
  /** What a discarded page holds. */
  enum Discard {
    ZEROES,
    OLD_CONTENT,
    NOISE
  }

  private static final byte[] NOISE = new byte[PAGE_BYTES];

  static {
    new Random(1).nextBytes(NOISE);
  }

  private final World world;
  private final long sizeBytes;
  private final List<Runnable> changesInFlight = new ArrayList<>();

  private int delayedRequests;
  VolatileStore store;
  final Set<Long> unreadablePages = new HashSet<>();

  /** Unlike those, they stay unreadable when they are written. */
  final Set<Long> stuckPages = new HashSet<>();

  Discard discard = Discard.ZEROES;
  boolean inline;
  boolean dead;
  volatile boolean full;
  boolean fullForLabels;

  /** It dies when it has completed so many more requests. */
  long requestsToLive = Long.MAX_VALUE;

  /** The power goes a few steps after it is given so many more labels. */
  int cutsAtLabelWrite;

  /** Until then each request takes {@code delayNanos}, or ends then if that is sooner. */
  long slowUntilNanos;

  long delayNanos;

  /** It breaks the promise to give every failure to the completion. */
  boolean throwsOnRead;

  /** It acknowledges writes and does not keep them. */
  boolean forgets;

  /** The shares of its requests that fail for now, though nothing is wrong with what it stores. */
  private double failingReads;

  private double failingWrites;
  private double failingFlushes;
  private final SplittableRandom faults;

  /** As Linux does, it goes on failing flushes until it is told that the failure was noted. */
  private boolean hasFailedFlush;

  BooleanSupplier skipsFlush = () -> false;
  long changeCount;
  long pagesRead;
  long pagesWritten;
  long logPagesWritten;
  long pagesDiscarded;

  SimulatedDrive(World world, long sizeBytes) {
    this.world = world;
    this.sizeBytes = sizeBytes;
    this.faults = world.random.split();
    this.store = new VolatileStore(Math.toIntExact(sizeBytes / PAGE_BYTES));
  }

  @SuppressWarnings("ReferenceEquality") // A write of the same bytes is no discard.
  static boolean isDiscard(VolatileStore.Write write) {
    return write.content() == NOISE || write.content() == VolatileStore.ZEROES;
  }

  /** Answers nothing for so long, and then carries out all that it was given. */
  void hang(long millis) {
    crawl(millis, millis);
  }

  synchronized void crawl(long millisPerRequest, long forMillis) {
    delayNanos = millisPerRequest * 1_000_000;
    slowUntilNanos = world.nanoTime() + forMillis * 1_000_000;
  }

  synchronized void failRequests(double readShare, double writeShare, double flushShare) {
    failingReads = readShare;
    failingWrites = writeShare;
    failingFlushes = flushShare;
  }

  void answerAgain() {
    failRequests(0, 0, 0);
  }

  private boolean fails(double share) {
    return share > 0 && faults.nextDouble() < share;
  }

  @Override
  public synchronized void clearFlushFailure() {
    hasFailedFlush = false;
  }

  boolean isSlow() {
    return world.nanoTime() < slowUntilNanos;
  }

  /** Whether it is, or is about to be, slow or dead. */
  synchronized boolean isAiling() {
    return isSlow() || delayedRequests > 0 || requestsToLive <= Integer.MAX_VALUE;
  }

  synchronized void dieAfter(int requestCount) {
    requestsToLive = requestCount;
  }

  /** Has pages fail to read, or else hold noise. */
  synchronized void spoil(long firstPage, int pageCount, boolean unreadable) {
    byte[] noise = Rig.noise(world.random.nextLong(), PAGE_BYTES);
    for (long page = firstPage; page < firstPage + pageCount; page++) {
      if (unreadable) {
        unreadablePages.add(page);
      } else {
        store.damage(page, noise);
      }
    }
  }

  synchronized void exchangeBadSectorsForNoise() {
    unreadablePages.forEach(page -> store.damage(page, NOISE));
    unreadablePages.clear();
  }

  /** Ends every fault but damage to what it stores. */
  synchronized void revive() {
    dead = false;
    full = false;
    answerAgain();
    requestsToLive = Long.MAX_VALUE;
    slowUntilNanos = 0;
  }

  /** The daemon has died. Each change that was in flight has reached the cache or not. */
  void abandonRequests() {
    for (Runnable change : changesInFlight) {
      if (!dead && !full && world.random.nextBoolean()) {
        change.run();
      }
    }
    changesInFlight.clear();
    delayedRequests = 0;
    hasFailedFlush = false;
  }

  @Override
  public long sizeBytes() {
    return sizeBytes;
  }

  @Override
  public int alignmentBytes() {
    return PAGE_BYTES;
  }

  private long firstPage(long offsetBytes, long lengthBytes) {
    if (offsetBytes < 0
        || lengthBytes <= 0
        || offsetBytes + lengthBytes > sizeBytes
        || (offsetBytes | lengthBytes) % PAGE_BYTES != 0) {
      throw new AssertionError("bad request of " + lengthBytes + " bytes at " + offsetBytes);
    }
    return offsetBytes / PAGE_BYTES;
  }

  private void later(Completion done, Supplier<IOException> action) {
    Runnable event = () -> done.complete(carryOut(action));
    synchronized (this) {
      if (isSlow()) {
        delayedRequests++;
        world.scheduleAt(
            Math.min(slowUntilNanos, world.nanoTime() + delayNanos), () -> runDelayed(event));
        return;
      }
    }
    if (inline) {
      event.run();
    } else {
      world.schedule(event);
    }
  }

  private void runDelayed(Runnable event) {
    event.run();
    synchronized (this) {
      delayedRequests--;
    }
  }

  private synchronized IOException carryOut(Supplier<IOException> action) {
    if (world.isCut()) {
      return new IOException("no power");
    }
    // The request that it dies in takes effect, and fails all the same.
    IOException failure = dead ? null : action.get();
    dead |= requestsToLive-- == 0;
    return dead ? new IOException("drive is gone") : failure;
  }

  @Override
  public void read(long offsetBytes, MemorySegment target, Completion done) {
    if (throwsOnRead) {
      throw new IllegalStateException("a bug");
    }
    long first = firstPage(offsetBytes, target.byteSize());
    later(
        done,
        () -> {
          if (fails(failingReads)) {
            return new IOException("link reset");
          }
          for (long i = 0; i < target.byteSize() / PAGE_BYTES; i++) {
            if ((!unreadablePages.isEmpty() && unreadablePages.contains(first + i))
                || (!stuckPages.isEmpty() && stuckPages.contains(first + i))) {
              return new IOException("medium error");
            }
            MemorySegment.copy(
                store.read(first + i),
                0,
                target,
                ValueLayout.JAVA_BYTE,
                i * PAGE_BYTES,
                PAGE_BYTES);
            pagesRead++;
          }
          return null;
        });
  }

  @Override
  public void write(long offsetBytes, MemorySegment source, Completion done) {
    long first = firstPage(offsetBytes, source.byteSize());
    long pageCount = source.byteSize() / PAGE_BYTES;
    if (offsetBytes < Geometry.LABEL_AREA_BYTES && --cutsAtLabelWrite == 0) {
      world.cutAfter(world.random.nextInt(12));
    }
    Runnable change = () -> store(first, source, pageCount);
    change(
        change,
        done,
        () -> {
          if (full || (fullForLabels && offsetBytes < Geometry.LABEL_AREA_BYTES)) {
            store(first, source, world.random.nextLong(pageCount));
            return new NoSpaceException("full");
          }
          if (fails(failingWrites)) {
            store(first, source, faults.nextLong(pageCount + 1));
            return new IOException("link reset");
          }
          if (!forgets) {
            change.run();
          }
          return null;
        });
  }

  private void store(long first, MemorySegment source, long pageCount) {
    for (long i = 0; i < pageCount; i++) {
      store.write(
          first + i, source.asSlice(i * PAGE_BYTES, PAGE_BYTES).toArray(ValueLayout.JAVA_BYTE));
      unreadablePages.remove(first + i);
      pagesWritten++;
      long offsetBytes = (first + i) * PAGE_BYTES;
      boolean isLabel =
          Math.min(offsetBytes, sizeBytes - offsetBytes - 1) < Geometry.LABEL_AREA_BYTES;
      logPagesWritten += isLabel ? 0 : 1;
    }
  }

  private void change(Runnable change, Completion done, Supplier<IOException> action) {
    synchronized (this) {
      changeCount++;
      changesInFlight.add(change);
    }
    later(
        failure -> {
          synchronized (this) {
            changesInFlight.remove(change);
          }
          done.complete(failure);
        },
        action);
  }

  @Override
  public void discard(long offsetBytes, long lengthBytes, Completion done) {
    long first = firstPage(offsetBytes, lengthBytes);
    long end = first + lengthBytes / PAGE_BYTES;
    Runnable change =
        () -> {
          pagesDiscarded += end - first;
          for (long page = first; page < end && discard != Discard.OLD_CONTENT; page++) {
            store.write(page, discard == Discard.NOISE ? NOISE : VolatileStore.ZEROES);
          }
        };
    change(
        change,
        done,
        () -> {
          change.run();
          return null;
        });
  }

  @Override
  public void flush(Completion done) {
    long covered;
    synchronized (this) {
      covered = skipsFlush.getAsBoolean() ? 0 : store.serial();
    }
    later(
        done,
        () -> {
          hasFailedFlush |= fails(failingFlushes);
          if (hasFailedFlush) {
            return new IOException("link reset");
          }
          store.flushUpTo(covered);
          return null;
        });
  }

  @Override
  public void writeZeroes(long offsetBytes, long lengthBytes, boolean mayUnmap, Completion done) {
    write(offsetBytes, MemorySegment.ofArray(new byte[Math.toIntExact(lengthBytes)]), done);
  }

  @Override
  public void close() {}
}
