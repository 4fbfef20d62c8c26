package org.wearaid.array.retention;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.agent.Agent;
import org.wearaid.array.agent.Futures;
import org.wearaid.array.agent.Script;
import org.wearaid.array.format.Care;
import org.wearaid.array.format.ColumnHeader;
import org.wearaid.array.log.Log;
import org.wearaid.array.map.Segment;
import org.wearaid.array.member.Calendar;
import org.wearaid.array.member.Member;
import org.wearaid.array.stripe.Covers;
import org.wearaid.array.stripe.Stripes;
import org.wearaid.array.stripe.VerticalColumn;
import org.wearaid.block.Clock;
import org.wearaid.model.wear.RetentionPolicy;

/**
 * Goes through the segments again and again, and lists those that need something. On the way it
 * reads the column headers that are not known yet. Owned by the loop's lock.
 */
public final class Census implements Agent {
  private static final long SWEEP_NANOS = 1_000_000_000L;

  /** Where emulated time runs fast, a sweep follows sooner. */
  private static final long SWEEP_CALENDAR_MILLIS = 6 * 3_600_000;

  private static final int SEGMENTS_PER_STEP = 1024;

  /** What one sweep finds. */
  private static final class Sweep {
    final List<Segment> due = new ArrayList<>();
    int next;
    int handedOut;
    long parityPages;
    long oldestMillis = Long.MAX_VALUE;
  }

  private final Log log;
  private final Stripes stripes;
  private final Covers covers;
  private final Calendar calendar;
  private final Clock clock;
  private final Supplier<Care> care;
  private final SafePeriods safePeriods;
  private final Script script;
  private Map<Member, Periods> periods = Map.of();
  private Sweep last = new Sweep();
  private @Nullable Sweep sweep;
  private @Nullable Care sweptCare;
  private long sweptNanos;
  private long sweptMillis;
  private boolean swept;
  private boolean stopping;

  public Census(Log log, Clock clock, Supplier<Care> care, SafePeriods safePeriods) {
    this.log = log;
    this.stripes = log.stripes();
    this.covers = stripes.covers();
    this.calendar = log.calendar();
    this.clock = clock;
    this.care = care;
    this.safePeriods = safePeriods;
    this.script = new Script(stripes.loop());
  }

  @Override
  public int step() {
    int work = script.step();
    Sweep current = sweep;
    if (stopping || !script.isIdle() || (current == null && !isTime())) {
      return work;
    }
    if (current == null) {
      current = begin();
    }
    int segmentCount = stripes.geometry().segmentCount();
    int end = Math.min(segmentCount, current.next + SEGMENTS_PER_STEP);
    for (; current.next < end; current.next++) {
      Segment segment = log.table().get(current.next);
      if (segment != null && holdsData(segment)) {
        if (readHeaders(segment)) {
          return 1;
        }
        count(segment, current);
      }
    }
    if (end < segmentCount) {
      return 1;
    }
    current.due.sort(Comparator.comparingLong(Segment::birthMillis));
    last = current;
    sweep = null;
    swept = true;
    return work;
  }

  private boolean isTime() {
    return clock.nanoTime() - sweptNanos >= SWEEP_NANOS
        || calendar.nowMillis() - sweptMillis >= SWEEP_CALENDAR_MILLIS
        || !care.get().equals(sweptCare);
  }

  private Sweep begin() {
    sweptNanos = clock.nanoTime();
    sweptMillis = calendar.nowMillis();
    sweptCare = care.get();
    periods = safePeriods.of(stripes.roster().active());
    sweep = new Sweep();
    return sweep;
  }

  private static boolean holdsData(Segment segment) {
    return !segment.isMetadata() && segment.livePages() > 0;
  }

  /** Says whether it had to start on that. */
  private boolean readHeaders(Segment segment) {
    if (!covers.mayExist(segment)) {
      return false;
    }
    List<Member> unknown = membersWith(segment, Covers.UNKNOWN);
    if (unknown.isEmpty() || !covers.claim(segment)) {
      return false;
    }
    script.after(
        () ->
            Futures.all(
                unknown.stream()
                    .map(member -> new VerticalColumn(stripes, segment, member).header())
                    .toList()),
        headers -> {
          for (int i = 0; i < unknown.size(); i++) {
            int parities = headers.get(i).map(ColumnHeader::parities).orElse(0);
            covers.set(segment, unknown.get(i), parities);
          }
          covers.release(segment, stripes);
        });
    return true;
  }

  /** The members in service whose columns have so many parities. */
  List<Member> membersWith(Segment segment, int parities) {
    return stripes.roster().active().stream()
        .filter(member -> covers.parities(segment, member) == parities)
        .toList();
  }

  private void count(Segment segment, Sweep into) {
    int stripeCount = stripes.geometry().vertical().stripeCount();
    for (Member member : stripes.roster().members()) {
      if (stripes.roster().isActive(member.slot())) {
        into.parityPages += (long) stripeCount * Math.max(0, covers.parities(segment, member));
        into.oldestMillis = Math.min(into.oldestMillis, birthMillis(segment.birthMillis(), member));
      }
    }
    if (needOf(segment) != Need.NOTHING) {
      into.due.add(segment);
    }
  }

  /** A drive that was rebuilt holds nothing older than that. */
  private long birthMillis(long writtenMillis, Member member) {
    return Math.max(writtenMillis, calendar.sinceMillis(member));
  }

  /** The most that any of its columns needs now. */
  Need needOf(Segment segment) {
    Care settings = care.get();
    if (!holdsData(segment)
        || (segment.isSealed() && segment.lastSequence() > stripes.roster().durableSequence())) {
      return Need.NOTHING;
    }
    if (settings.rewritePages() > 0 && segment.unreadablePages() >= settings.rewritePages()) {
      return Need.REWRITE;
    }
    int reservePages = 1 + settings.parities() * stripes.geometry().vertical().stripeCount();
    boolean coverable =
        segment.isSealed()
            && (settings.retention() == RetentionPolicy.IMMEDIATE
                || segment.livePages() > reservePages * segment.layout().code().dataColumns());
    Schedule schedule = new Schedule(settings);
    Need need = Need.NOTHING;
    for (Member member : stripes.roster().members()) {
      int held = covers.parities(segment, member);
      if (stripes.roster().isActive(member.slot()) && held != Covers.UNKNOWN) {
        long ageMillis = sweptMillis - birthMillis(segment.birthMillis(), member);
        need = need.or(schedule.need(ageMillis, periods.get(member), held, coverable));
      }
    }
    return need;
  }

  /** Metadata has no vertical parity: it is small, and is written anew from memory. */
  boolean isMetadataDue() {
    Schedule schedule = new Schedule(care.get());
    return periods.entrySet().stream()
        .anyMatch(
            member -> {
              long age = sweptMillis - birthMillis(calendar.metadataMillis(), member.getKey());
              return schedule.need(age, member.getValue(), 0, false) == Need.REFRESH;
            });
  }

  /** True once for each sweep. */
  boolean hasSweptAgain() {
    boolean was = swept;
    swept = false;
    return was;
  }

  /** Takes out the oldest segment that the last sweep found due. */
  @Nullable Segment pollDue() {
    return hasDue() ? last.due.get(last.handedOut++) : null;
  }

  boolean hasDue() {
    return last.handedOut < last.due.size();
  }

  /** As of the last sweep. */
  public int dueCount() {
    return last.due.size();
  }

  public long parityPages() {
    return last.parityPages;
  }

  /** The age of the oldest column that holds anything. */
  public Optional<Duration> oldestAge() {
    return Optional.of(last.oldestMillis)
        .filter(birth -> birth != Long.MAX_VALUE)
        .map(birth -> Duration.ofMillis(Math.max(0, calendar.nowMillis() - birth)));
  }

  /** The shortest among the members whose wear is known. */
  public Optional<Periods> shortestPeriods() {
    return periods.values().stream().reduce(Periods::min);
  }

  /** Starts nothing more. */
  public void stop() {
    stopping = true;
  }

  public boolean isIdle() {
    return script.isIdle();
  }
}
