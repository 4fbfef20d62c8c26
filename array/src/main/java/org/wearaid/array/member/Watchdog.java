package org.wearaid.array.member;

import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.Map;
import org.wearaid.array.agent.Agent;
import org.wearaid.array.agent.Loop;
import org.wearaid.array.format.Tuning;
import org.wearaid.block.Clock;

/**
 * Deals with drives that keep the array waiting. Owned by the loop's lock.
 *
 * <p>A <em>late</em> member is read around. One that is <em>overdue</em> runs up a debt, and is
 * failed when that reaches the timeout: so is one that hangs, and in the end one that crawls.
 * Neither happens while the level could not spare all that are slow, since then the fault is not
 * theirs, or waiting is all that is left.
 */
public final class Watchdog implements Agent {
  private static final long CHECK_NANOS = 50_000_000;
  private static final long LATE_NANOS = 200_000_000;
  private static final long OVERDUE_NANOS = 500_000_000;
  private static final long AVOID_NANOS = 10_000_000_000L;

  /** A longer gap between checks means that this process stood still, not the drives. */
  private static final long LONGEST_GAP_NANOS = 500_000_000;

  /** It takes this many seconds of prompt answers to make up for one overdue. */
  private static final int PROMPT_PER_OVERDUE = 8;

  private final Roster roster;
  private final Loop loop;
  private final Clock clock;
  private final long[] slowUntilNanos;
  private final Map<WatchedDevice, Long> strangers = new LinkedHashMap<>();
  private long timeoutNanos;
  private long checkedNanos;
  private int slowSlots;
  private int reportedSlots;
  private boolean closing;
  private boolean expendable;

  public Watchdog(Roster roster, Loop loop, Clock clock, Tuning tuning) {
    this.roster = roster;
    this.loop = loop;
    this.clock = clock;
    this.slowUntilNanos = new long[roster.members().size()];
    this.checkedNanos = clock.nanoTime();
    tune(tuning);
  }

  public void tune(Tuning tuning) {
    timeoutNanos = tuning.memberTimeoutMillis() * 1_000_000;
    // Well within what a client that is set to outwait a hung member will bear.
    roster.outage().setGrace(patienceNanos() / 3);
  }

  /** Watches a drive that has no seat, until it gets one or is let go. */
  public void watch(WatchedDevice device) {
    strangers.put(device, 0L);
  }

  /** Stops waiting for a drive that has no seat. */
  public void letGo(WatchedDevice device) {
    strangers.remove(device);
    device.abandon(loop);
  }

  /** Stops waiting for a drive that is out of service, if it is late. */
  public void abandonIfLate(WatchedDevice device) {
    if (device.longestWaitNanos(clock.nanoTime()) >= LATE_NANOS) {
      device.abandon(loop);
    }
  }

  /** From now on the timeout holds for every member, so that stopping ends. */
  public void close() {
    closing = true;
  }

  /** While nothing depends on the array, the timeout holds for every member. */
  public void setExpendable(boolean isExpendable) {
    expendable = isExpendable;
  }

  /** The active slots that have been late of late. */
  public int slowSlots() {
    return slowSlots & ~roster.lostSlots();
  }

  @Override
  public int step() {
    long now = clock.nanoTime();
    if (now - checkedNanos < CHECK_NANOS) {
      return 0;
    }
    long elapsed = Math.min(now - checkedNanos, LONGEST_GAP_NANOS);
    checkedNanos = now;
    readAround(slotsWaiting(LATE_NANOS, now), now);
    int overdue = slotsWaiting(OVERDUE_NANOS, now);
    boolean blame = roster.canSpare(overdue);
    for (Member member : roster.members()) {
      if (roster.isActive(member)) {
        strangers.remove(member.device());
        judge(member, ((overdue >>> member.slot()) & 1) != 0, blame, elapsed, now);
      } else if (member.path() != null) {
        member.debtNanos = waitFor(member.device(), member.debtNanos, elapsed, now);
      }
    }
    for (Member member : roster.writable()) {
      if (!roster.isActive(member) && member.incomingDebtNanos >= 0) {
        judgeIncoming(member, elapsed, now);
      }
    }
    strangers.replaceAll((device, waited) -> waitFor(device, waited, elapsed, now));
    return 0;
  }

  private int slotsWaiting(long nanos, long now) {
    int slots = 0;
    for (Member member : roster.active()) {
      slots |= member.device().longestWaitNanos(now) >= nanos ? 1 << member.slot() : 0;
    }
    return slots;
  }

  private void readAround(int late, long now) {
    boolean spareable = roster.canSpare(late);
    int recent = 0;
    for (Member member : roster.active()) {
      int bit = 1 << member.slot();
      if ((late & bit) != 0 && spareable) {
        slowUntilNanos[member.slot()] = now + AVOID_NANOS;
        recent |= bit;
      } else if (now - slowUntilNanos[member.slot()] < 0) {
        recent |= roster.avoidedSlots() & bit;
      }
    }
    roster.avoid(roster.canSpare(recent) ? recent : spareable ? late : 0);
    slowSlots = roster.avoidedSlots() | reportedSlots;
    for (Member member : roster.active()) {
      if (spareable && ((late >>> member.slot()) & 1) != 0) {
        member.device().cutShort(loop);
      }
    }
  }

  private void judge(Member member, boolean overdue, boolean blame, long elapsed, long now) {
    int bit = 1 << member.slot();
    if (!overdue) {
      member.debtNanos = Math.max(0, member.debtNanos - elapsed / PROMPT_PER_OVERDUE);
      reportedSlots &= ~bit;
      return;
    }
    member.debtNanos += blame ? elapsed : 0;
    long waited = member.device().longestWaitNanos(now);
    String why = "it kept the array waiting for " + patienceNanos() / 1_000_000_000 + " s";
    if (timeoutNanos != Tuning.OFF
        && blame
        && member.debtNanos >= timeoutNanos - OVERDUE_NANOS
        && roster.dropIfSpare(member, why)) {
      member.device().abandon(loop);
      member.debtNanos = 0;
    } else if (waited >= patienceNanos() && (closing || expendable || roster.failure() != null)) {
      roster.giveUp(member, new IOException(why));
      member.device().abandon(loop);
    } else if (waited >= patienceNanos() && (reportedSlots & bit) == 0) {
      reportedSlots |= bit;
      roster.events().trouble(member + " does not answer; the array waits for it");
    }
  }

  /**
   * A rebuild can itself make a sound drive slow, so the operator decides about one that crawls.
   */
  private void judgeIncoming(Member member, long elapsed, long now) {
    boolean overdue = member.device().longestWaitNanos(now) >= OVERDUE_NANOS;
    long change = overdue ? elapsed : -elapsed / PROMPT_PER_OVERDUE;
    member.incomingDebtNanos = Math.max(0, member.incomingDebtNanos + change);
    if (member.incomingDebtNanos > patienceNanos()) {
      member.incomingDebtNanos = -1;
      roster
          .events()
          .trouble(
              "%s is so slow that it holds up writes; `wearaid fail %s` calls its rebuild off"
                  .formatted(member, member.path()));
    }
  }

  /** For a drive that the array does not rely on: returns how long it has now been overdue. */
  private long waitFor(WatchedDevice device, long overdueNanos, long elapsed, long now) {
    if (device.longestWaitNanos(now) < OVERDUE_NANOS) {
      return 0;
    }
    if (overdueNanos >= patienceNanos() - OVERDUE_NANOS) {
      device.abandon(loop);
    }
    return overdueNanos + elapsed;
  }

  private long patienceNanos() {
    return timeoutNanos == Tuning.OFF
        ? Tuning.DEFAULT.memberTimeoutMillis() * 1_000_000
        : timeoutNanos;
  }
}
