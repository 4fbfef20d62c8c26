package org.wearaid.array.stripe;

import org.wearaid.block.Clock;

/**
 * The failed tries at one thing: when the next is due, and whether they allow giving it up. That
 * takes five in a row that found damage, over 15 seconds; or an hour of them if a whole region is
 * unreadable. One thread at a time.
 */
public final class LossEvidence {
  private static final int TRIES = 5;
  private static final long REGION_NANOS = 3_600_000_000_000L;
  private static final long FIRST_PAUSE_NANOS = 250_000_000;
  private static final int MOST_DOUBLINGS = 3;

  private final Clock clock;
  private int unansweredCount;
  private int damagedCount;
  private boolean isRegion;
  private long firstDamagedNanos;
  private long failedNanos;
  private long pauseNanos;

  public LossEvidence(Clock clock) {
    this.clock = clock;
    this.failedNanos = clock.nanoTime();
  }

  /** A try that came before its time can only count against giving up. */
  public void add(ReadVerdict verdict) {
    if (verdict.isDamage() && damagedCount > 0 && !isDue()) {
      return;
    }
    failedNanos = clock.nanoTime();
    if (verdict.isDamage()) {
      isRegion = verdict == ReadVerdict.REGION_UNREADABLE || (isRegion && damagedCount > 0);
      firstDamagedNanos = damagedCount == 0 ? failedNanos : firstDamagedNanos;
      pauseNanos = (4 * FIRST_PAUSE_NANOS) << Math.min(damagedCount++, MOST_DOUBLINGS);
      unansweredCount = 0;
    } else {
      pauseNanos = FIRST_PAUSE_NANOS << Math.min(unansweredCount++, MOST_DOUBLINGS);
      damagedCount = 0;
    }
  }

  public boolean isDue() {
    return nanosSinceTry() >= pauseNanos;
  }

  public long nanosSinceTry() {
    return clock.nanoTime() - failedNanos;
  }

  public boolean isConclusive() {
    return damagedCount >= TRIES && (!isRegion || failedNanos - firstDamagedNanos >= REGION_NANOS);
  }

  /** Whether so many of the latest tries went unanswered that an opening or a check gives up. */
  public boolean isUnanswered() {
    return unansweredCount >= TRIES;
  }

  /** Whether a region has been unreadable for as many tries as would settle it for a page. */
  public boolean isRegionUnreadable() {
    return damagedCount >= TRIES && isRegion;
  }
}
