package org.wearaid.sim.lifetime;

import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.VirtualHost;
import org.wearaid.array.Volume;
import org.wearaid.block.Completion;
import org.wearaid.sim.lifetime.Demand.Order;

/**
 * Writes numbered pages to the first half of a volume, one request at a time, and can check them.
 * Its first pass is in order. What it is kept from writing it does not make up for. For one thread.
 */
final class Client {
  private static final int PAGE_BYTES = 4096;
  private static final int RUN_PAGES = 16;

  private final VirtualHost host;
  private final Volume volume;
  private final SplittableRandom random;
  private final @Nullable TraceLoop loop;
  private final MemorySegment buffer = Arena.ofAuto().allocate(RUN_PAGES * PAGE_BYTES, PAGE_BYTES);
  private final long[] numbers;
  private final Completion done = this::completed;
  private long lastNumber;
  private int nextPage;
  private int firstPage;
  private int pageCount;
  private boolean waiting;
  private boolean failed;
  private boolean owesFlush;

  Client(VirtualHost host, Volume volume, SplittableRandom random, @Nullable TraceLoop loop) {
    this.loop = loop;
    this.host = host;
    this.volume = volume;
    this.random = random;
    this.numbers = new long[Math.toIntExact(volume.sizeBytes() / 2 / PAGE_BYTES)];
  }

  /** Writes so many pages with no time passing, and returns how many it could not start. */
  int write(Order order, int wantedPages) throws IOException {
    int left = wantedPages;
    while (left > 0 && !waiting && !failed) {
      left -= loop != null && isFilled() ? follow(loop, left) : start(order, left);
      if (waiting) {
        host.settle();
      }
    }
    return failed ? 0 : left;
  }

  /** The pages that it writes to. */
  int spanPages() {
    return numbers.length;
  }

  private boolean isFilled() {
    return lastNumber >= numbers.length;
  }

  /** Returns the pages that it began to write. */
  private int start(Order order, int mostPages) {
    boolean isRandom = order == Order.RANDOM && isFilled();
    aim(
        isRandom ? random.nextInt(numbers.length) : nextPage,
        isRandom ? 1 : Math.min(RUN_PAGES, mostPages));
    nextPage = (firstPage + pageCount) % numbers.length;
    writeRun();
    return pageCount;
  }

  /** Likewise. A footprint that is too large is folded: its pages past the end start again at 0. */
  private int follow(TraceLoop trace, int mostPages) throws IOException {
    if (owesFlush) {
      // Otherwise a short trace would overwrite itself in memory, and hardly reach the drives.
      owesFlush = false;
      pageCount = 0;
      waiting = true;
      volume.flush(done);
      return 0;
    }
    boolean isTrim = trace.isTrim();
    int wanted = trace.pageCount();
    aim(
        trace.firstPage() % numbers.length,
        isTrim ? wanted : Math.min(wanted, Math.min(RUN_PAGES, mostPages)));
    owesFlush = trace.take(pageCount);
    if (!isTrim) {
      writeRun();
      return pageCount;
    }
    if (pageCount > 0) {
      Arrays.fill(numbers, firstPage, firstPage + pageCount, 0);
      waiting = true;
      volume.discard((long) firstPage * PAGE_BYTES, (long) pageCount * PAGE_BYTES, done);
    }
    return 0;
  }

  private void aim(int page, int mostPages) {
    firstPage = page;
    pageCount = Math.min(mostPages, numbers.length - page);
  }

  private void writeRun() {
    for (int i = 0; i < pageCount; i++) {
      numbers[firstPage + i] = ++lastNumber;
      buffer.set(ValueLayout.JAVA_LONG, (long) i * PAGE_BYTES, lastNumber);
    }
    waiting = true;
    MemorySegment source = buffer.asSlice(0, (long) pageCount * PAGE_BYTES);
    volume.write((long) firstPage * PAGE_BYTES, source, done);
  }

  private void completed(@Nullable IOException failure) {
    waiting = false;
    failed |= failure != null;
  }

  /** Whether the volume has refused a write. */
  boolean hasFailed() {
    return failed;
  }

  void flush() {
    var _ = call(volume::flush);
  }

  /** Reads every page back, and returns how many gave an error. Wrong bytes end the run. */
  int check() {
    MemorySegment target = Arena.ofAuto().allocate(PAGE_BYTES, PAGE_BYTES);
    int lost = 0;
    for (int page = 0; page < numbers.length; page++) {
      long offsetBytes = (long) page * PAGE_BYTES;
      boolean isUnderWay = waiting && page >= firstPage && page < firstPage + pageCount;
      if (!call(ended -> volume.read(offsetBytes, target, ended))) {
        lost++;
      } else if (!isUnderWay && target.get(ValueLayout.JAVA_LONG, 0) != numbers[page]) {
        throw new IllegalStateException("page " + page + " is not what was last written");
      }
    }
    return lost;
  }

  private boolean call(Consumer<Completion> request) {
    CompletableFuture<Boolean> succeeded = new CompletableFuture<>();
    request.accept(failure -> succeeded.complete(failure == null));
    host.runUntil(succeeded::isDone);
    return succeeded.join();
  }
}
