package org.wearaid.array.stripe;

import static java.util.concurrent.CompletableFuture.completedFuture;

import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.agent.Futures;
import org.wearaid.array.format.MapEntry;
import org.wearaid.array.format.Page;
import org.wearaid.array.map.Segment;
import org.wearaid.array.member.Member;
import org.wearaid.array.member.Roster;
import org.wearaid.array.member.WatchedDevice;
import org.wearaid.block.Completion;
import org.wearaid.erasure.Code;

/**
 * Reads pages into one buffer and verifies them. A page either has its checksum in the end, or is
 * reported as failed.
 *
 * <p>Pages are added under the loop's lock, which pins their segments until they have been read.
 * The fetch is started without the lock and ends on any thread. Neighbours share one read, straight
 * into the buffer. It ends exactly once, after a fault too, and only when no read aims at the
 * buffer.
 */
public final class PageFetch {
  private static final int MOST_RUN_PAGES = 128;

  /** A failing drive may take long over each error, so neighbours in a bad patch share a probe. */
  private static final int PAGES_PER_PROBE = 32;

  /** Fewer are read in less time than it takes to pass them to another thread and back. */
  private static final int LEAST_HELPER_PAGES = 96;

  /** Stands for any thread but the caller's. */
  private static final Thread OTHER_THREAD = Thread.ofPlatform().unstarted(() -> {});

  private final Stripes stripes;
  private final MemorySegment target;
  private final int[] checksums;

  /** By index: null if the page was not asked for. */
  private final @Nullable ReadVerdict[] verdicts;

  private final AtomicInteger runsLeft = new AtomicInteger(1);
  private int askedCount;
  private volatile @Nullable Throwable fault;
  private @Nullable Run first;
  private @Nullable Run last;
  private Runnable done = () -> {};

  public PageFetch(Stripes stripes, MemorySegment target, int pageCount) {
    this.stripes = stripes;
    this.target = target;
    this.checksums = new int[pageCount];
    this.verdicts = new ReadVerdict[pageCount];
  }

  /** Asks for the page at a mapped entry, as page {@code index} of the buffer. */
  public void add(int index, Segment segment, long entry, int checksum) {
    checksums[index] = checksum;
    verdicts[index] = ReadVerdict.UNANSWERED;
    askedCount++;
    Run previous = last;
    if (previous != null && previous.isContinuedBy(index, entry)) {
      previous.pageCount++;
      return;
    }
    segment.pin();
    runsLeft.incrementAndGet();
    last = new Run(segment, entry, index);
    if (previous == null) {
      first = last;
    } else {
      previous.next = last;
    }
  }

  public void start(Runnable whenDone) {
    done = whenDone;
    if (isWorthHelper()) {
      stripes.loop().offload(this::startRuns);
    } else {
      startRuns();
    }
  }

  /** Drives have threads of their own, but members in memory are read on the one that asks. */
  private boolean isWorthHelper() {
    if (askedCount < LEAST_HELPER_PAGES || first == null || !target.isAccessibleBy(OTHER_THREAD)) {
      return false;
    }
    Member member = stripes.roster().member(MapEntry.slot(first.firstEntry));
    return member.path() != null && member.device().readsInline();
  }

  private void startRuns() {
    for (Run run = first; run != null; run = run.next) {
      run.start();
    }
    runEnded();
  }

  /** After the end: whether a page that was asked for could not be had. */
  public boolean failed(int index) {
    return verdict(index) != ReadVerdict.FOUND;
  }

  /** After the end: what became of a page. One that was not asked for counts as found. */
  public ReadVerdict verdict(int index) {
    return Objects.requireNonNullElse(verdicts[index], ReadVerdict.FOUND);
  }

  /** After the end: the internal fault that cut it short, or null. */
  public @Nullable Throwable fault() {
    return fault;
  }

  private void report(Throwable cause) {
    fault = cause;
    stripes.loop().report(cause);
  }

  /** Whether the map still has a page at the very place from which it was asked for. */
  public boolean asked(int index, long entry, int checksum) {
    for (Run run = first; run != null; run = run.next) {
      if (index < run.firstIndex + run.pageCount) {
        return entry == run.firstEntry + (index - run.firstIndex) && checksum == checksums[index];
      }
    }
    return false;
  }

  private void runEnded() {
    if (runsLeft.decrementAndGet() == 0) {
      try {
        done.run();
      } catch (RuntimeException | Error e) {
        report(e);
      }
    }
  }

  /** Consecutive cells of one column, in rows of one width. */
  private final class Run implements Completion {
    final Segment segment;
    final boolean sealed;
    final long firstEntry;
    final int firstIndex;
    int pageCount = 1;
    @Nullable Run next;
    @Nullable Member source;
    int admittedPages;
    boolean wasAnswered;

    Run(Segment segment, long firstEntry, int firstIndex) {
      this.segment = segment;
      this.sealed = segment.isSealed();
      this.firstEntry = firstEntry;
      this.firstIndex = firstIndex;
    }

    boolean isContinuedBy(int index, long entry) {
      return index == firstIndex + pageCount
          && entry == firstEntry + pageCount
          && pageCount < MOST_RUN_PAGES;
    }

    void start() {
      Roster roster = stripes.roster();
      int slot = MapEntry.slot(firstEntry);
      Member member = roster.member(slot);
      if (((roster.lostSlots() | roster.avoidedSlots()) >>> slot & 1) != 0
          || member.path() == null) {
        readAround();
        return;
      }
      source = member;
      if (member.device().readsInline()) {
        read();
      } else {
        admittedPages = pageCount;
        stripes.buffers().readBudget().enter(pageCount, this::read);
      }
    }

    void read() {
      try {
        long offsetBytes = MapEntry.memberPage(firstEntry) * Page.BYTES;
        Objects.requireNonNull(source)
            .device()
            .read(offsetBytes, Page.span(target, firstIndex, pageCount), true, this);
      } catch (RuntimeException | Error e) {
        report(e);
        complete(new IOException("internal fault: " + e, e));
      }
    }

    void readAround() {
      // Each column that is read passes through a buffer of its own.
      int scratchPages = 2 * pageCount * segment.layout().code().columns();
      endAfter(
          stripes
              .buffers()
              .readBudget()
              .within(scratchPages, this::decode)
              .thenCompose(
                  decoded -> {
                    if (decoded && verify()) {
                      return ended();
                    }
                    suspect();
                    return rescue();
                  }));
    }

    void suspect() {
      stripes.suspect(segment, stripes.geometry().rowOf(firstEntry), pageCount);
    }

    @Override
    public void complete(@Nullable IOException failure) {
      // A device that throws may have completed the read as well.
      if (wasAnswered) {
        return;
      }
      wasAnswered = true;
      if (admittedPages > 0) {
        stripes.buffers().readBudget().leave(admittedPages);
      }
      boolean isDone = true;
      try {
        isDone = failure == null && verify();
      } catch (RuntimeException | Error e) {
        report(e);
      }
      if (isDone) {
        end();
      } else if (failure instanceof WatchedDevice.Late) {
        readAround();
      } else {
        endAfter(ended().thenCompose(_ -> blameAndRescue(failure)));
      }
    }

    CompletableFuture<Boolean> blameAndRescue(@Nullable IOException failure) {
      String cause = failure == null ? "wrong checksum" : "read failed: " + failure.getMessage();
      stripes.countReadErrors(Objects.requireNonNull(source), 1, cause);
      suspect();
      return rescue();
    }

    boolean verify() {
      boolean allRight = true;
      for (int index = firstIndex; index < firstIndex + pageCount; index++) {
        boolean right = Page.checksum(Page.at(target, index)) == checksums[index];
        verdicts[index] = right ? ReadVerdict.FOUND : ReadVerdict.UNANSWERED;
        allRight &= right;
      }
      return allRight;
    }

    /** Computes the whole run from as few other columns as the code needs. */
    CompletableFuture<Boolean> decode() {
      Code code = segment.layout().code();
      int column = segment.layout().column(segment.number(), MapEntry.slot(firstEntry));
      int stored = segment.layout().storedColumns(MapEntry.width(firstEntry));
      int slow = segment.layout().columns(segment.number(), stripes.roster().avoidedSlots());
      int lost = ((stripes.lostColumns(segment) | slow) & stored) | (1 << column);
      int sources = code.sources(column, lost);
      if (sources == 0) {
        return completedFuture(false);
      }
      MemorySegment buffer = stripes.buffers().take(pageCount * code.columns());
      List<CompletableFuture<Boolean>> reads = new ArrayList<>();
      for (int left = sources; left != 0; left &= left - 1) {
        int source = Integer.numberOfTrailingZeros(left);
        MemorySegment cells = Page.span(buffer, (long) source * pageCount, pageCount);
        if (((stored >>> source) & 1) == 0) {
          cells.fill((byte) 0);
        } else {
          reads.add(stripes.read(segment, source, stripes.geometry().rowOf(firstEntry), cells));
        }
      }
      return Futures.all(reads)
          .thenApply(
              results -> {
                MemorySegment block = Page.span(buffer, 0, (long) pageCount * code.columns());
                code.decodeColumn(block, column, lost, Page.span(target, firstIndex, pageCount));
                stripes.buffers().give(buffer);
                return !results.contains(false);
              });
    }

    /** Goes after the failed pages one at a time, for as long as the members answer. */
    CompletableFuture<Boolean> rescue() {
      AtomicInteger cursor = new AtomicInteger();
      return Futures.repeat(
          () -> {
            int offset = cursor.getAndIncrement();
            int index = firstIndex + offset;
            if (offset == pageCount || !failed(index)) {
              return completedFuture(offset < pageCount);
            }
            MemorySegment page = Page.at(target, index);
            boolean followsDamage = offset % PAGES_PER_PROBE != 0 && verdict(index - 1).isDamage();
            return new PageRescue(
                    stripes, segment, sealed, firstEntry + offset, checksums[index], page)
                .run(followsDamage ? verdict(index - 1) : null)
                .thenApply(
                    verdict -> {
                      verdicts[index] = verdict;
                      return verdict != ReadVerdict.UNANSWERED;
                    });
          });
    }

    CompletableFuture<Boolean> ended() {
      return completedFuture(true);
    }

    void endAfter(CompletableFuture<Boolean> work) {
      var _ =
          work.whenComplete(
              (_, cause) -> {
                if (cause != null) {
                  report(cause);
                }
                end();
              });
    }

    void end() {
      stripes.unpin(segment);
      runEnded();
    }
  }
}
