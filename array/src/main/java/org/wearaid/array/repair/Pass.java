package org.wearaid.array.repair;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Queue;
import java.util.function.BiPredicate;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.format.CommitOutline;
import org.wearaid.array.map.Segment;
import org.wearaid.array.stripe.LossEvidence;
import org.wearaid.array.stripe.ReadVerdict;

/**
 * Visits a list of segments in order. One with pages beyond repair is visited again: by a rebuild,
 * which leaves those without a cell on the new drive, until the evidence is conclusive, and by a
 * scrub once. The others go on meanwhile. Owned by the loop's lock.
 */
public final class Pass {
  /** How often a long pass stops to have its position saved. */
  private static final long LEG_NANOS = 5_000_000_000L;

  private static final int FEWEST_LEGS = 4;
  private static final long REGION_PAUSE_NANOS = 300_000_000_000L;

  /**
   * How far a pass has come, in live pages.
   *
   * @param nanosLeft negative until there is a rate to go by
   */
  public record Progress(long donePages, long totalPages, long nanosLeft) {
    static final Progress NONE = new Progress(0, 0, -1);
  }

  private record Stop(Segment segment, int pages, LossEvidence evidence) {}

  private final Workshop shop;
  private final Throttle throttle;
  private final BiPredicate<Segment, CommitOutline> wanted;
  private final Mending.Purpose purpose;
  private final Tally tally;
  private final Queue<Stop> ahead = new ArrayDeque<>();

  /** Those that are to be visited again, in their order, which is before all that are ahead. */
  private final List<Stop> again = new ArrayList<>();

  private final long earlierPages;
  private final long plannedPages;
  private final long startNanos;
  private long donePages;
  private long legStartNanos;
  private long legStartPages;
  private @Nullable Visit visit;
  private @Nullable ParityAudit audit;
  private @Nullable Stop current;
  private boolean cancelled;

  /**
   * Plans a pass.
   *
   * @param earlierPages how much an earlier run of it has done
   */
  Pass(
      Workshop shop,
      Throttle throttle,
      List<Segment> segments,
      long earlierPages,
      BiPredicate<Segment, CommitOutline> wanted,
      Mending.Purpose purpose,
      Tally tally) {
    this.shop = shop;
    this.throttle = throttle;
    this.wanted = wanted;
    this.purpose = purpose;
    this.tally = tally;
    this.earlierPages = earlierPages;
    segments.forEach(
        segment ->
            ahead.add(new Stop(segment, segment.livePages(), new LossEvidence(shop.clock()))));
    this.plannedPages = ahead.stream().mapToLong(Stop::pages).sum();
    this.startNanos = shop.clock().nanoTime();
    this.legStartNanos = startNanos;
  }

  /** A pass over everything that only counts what is wrong, in the commits up to a sequence. */
  public static Pass toCheck(Workshop shop, long lastSequence, Tally tally) {
    return new Pass(
        shop,
        new Throttle(shop.clock(), () -> 1),
        shop.log().table().inUse().toList(),
        0,
        (_, commit) -> commit.sequence() <= lastSequence,
        Mending.Purpose.CHECK,
        tally);
  }

  public int step() {
    ParityAudit auditing = audit;
    if (auditing != null) {
      int work = auditing.step();
      if (!auditing.hasEnded()) {
        return work;
      }
      audit = null;
      if (!cancelled) {
        advance();
      }
      return work + 1;
    }
    Visit visiting = visit;
    if (visiting != null) {
      int work = visiting.step(throttle.mostInFlight());
      if (visiting.isBusy()) {
        throttle.working();
      }
      if (visiting.hasEnded()) {
        visited(visiting);
      }
      return work;
    }
    Stop next = cancelled ? null : nextStop();
    if (next == null) {
      return 0;
    }
    current = next;
    Segment segment = next.segment();
    if (segment.isCondemned()) {
      advance();
    } else if (throttle.mostInFlight() > 0) {
      visit = new Visit(shop, segment, commit -> wanted.test(segment, commit), purpose, tally);
    } else {
      return 0;
    }
    return 1;
  }

  /** The two kinds take turns, so that damage does not keep the rest without its redundancy. */
  private @Nullable Stop nextStop() {
    if (!ahead.isEmpty() && again.contains(current)) {
      return ahead.element();
    }
    return again.stream().filter(Pass::isDue).findFirst().orElse(ahead.peek());
  }

  private static boolean isDue(Stop stop) {
    LossEvidence evidence = stop.evidence();
    return evidence.isRegionUnreadable()
        ? evidence.nanosSinceTry() >= REGION_PAUSE_NANOS
        : evidence.isDue();
  }

  private void visited(Visit ended) {
    visit = null;
    if (cancelled || keepsForLater(Objects.requireNonNull(current), ended.verdict())) {
      return;
    }
    if (wantsAudit(ended.segment())) {
      audit = new ParityAudit(shop, throttle, ended.segment(), tally);
    } else {
      advance();
    }
  }

  private boolean keepsForLater(Stop stop, ReadVerdict verdict) {
    if (verdict == ReadVerdict.FOUND || !purpose.writes()) {
      return false;
    }
    stop.evidence().add(verdict);
    if (!again.contains(stop)) {
      again.add(ahead.remove());
      return true;
    }
    return purpose.incoming() != null && !stop.evidence().isConclusive();
  }

  private boolean wantsAudit(Segment segment) {
    return purpose.equals(Mending.Purpose.SCRUB)
        && segment.isSealed()
        && shop.log().stripes().covers().mayExist(segment);
  }

  private void advance() {
    Stop done = Objects.requireNonNull(current);
    if (!again.remove(done)) {
      ahead.remove();
    }
    donePages += done.pages();
  }

  public boolean isFinished() {
    return ahead.isEmpty() && again.isEmpty();
  }

  /** Whether all that it can do is to try again what could not be read. */
  boolean isWaiting() {
    return (visit != null && visit.isWaiting()) || (ahead.isEmpty() && !again.isEmpty());
  }

  /** The first segment that is not done yet, while there is one. */
  int nextSegment() {
    return (again.isEmpty() ? ahead.element() : again.getFirst()).segment().number();
  }

  /** Whether it is time to save the position. That starts the next leg. */
  boolean endsLeg() {
    long now = shop.clock().nanoTime();
    boolean far = FEWEST_LEGS * (donePages - legStartPages) > plannedPages + earlierPages;
    if (!isIdle() || isFinished() || (now - legStartNanos < LEG_NANOS && !far)) {
      return false;
    }
    legStartNanos = now;
    legStartPages = donePages;
    return true;
  }

  /** Starts nothing more. Go on stepping until it is idle. */
  void cancel() {
    cancelled = true;
    if (visit != null) {
      visit.cancel();
    }
    if (audit != null) {
      audit.cancel();
    }
  }

  boolean isCancelled() {
    return cancelled;
  }

  boolean isIdle() {
    return visit == null && audit == null;
  }

  public Progress progress() {
    double nanosPerPage = (double) (shop.clock().nanoTime() - startNanos) / donePages;
    long nanosLeft = donePages == 0 ? -1 : (long) (nanosPerPage * (plannedPages - donePages));
    return new Progress(earlierPages + donePages, earlierPages + plannedPages, nanosLeft);
  }
}
