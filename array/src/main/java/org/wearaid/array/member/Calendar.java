package org.wearaid.array.member;

import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.wearaid.array.agent.Agent;
import org.wearaid.array.agent.Environment;
import org.wearaid.array.format.Ages;
import org.wearaid.array.format.Label;
import org.wearaid.block.Clock;
import org.wearaid.model.wear.WearGauge;
import org.wearaid.model.wear.WearReading;

/**
 * The array's own date, by which data ages and wear is projected. Owned by the loop's lock.
 *
 * <p>It never goes back. While the array runs it follows elapsed time, whatever is done to the
 * system's date, which only tells how long the array was stopped. An emulated member whose time
 * runs faster pulls it along.
 */
public final class Calendar implements Agent {
  private static final long LOOK_NANOS = 20_000_000;
  private static final long SAVE_NANOS = 60_000_000_000L;

  /** For so long after a start with a date in the past, the date is expected to be put right. */
  private static final long MOST_DOUBT_MILLIS = 3_600_000;

  private final Clock clock;
  private final WearGauge gauge;
  private final Roster roster;
  private final Map<Long, Ages.OfMember> members = new LinkedHashMap<>();
  private final long startNanos;
  private final long savedClockMillis;
  private final long openedMillis;
  private long lookedNanos;
  private long baseMillis;
  private boolean doubtsClock;
  private long metadataMillis;
  private volatile boolean verticalParity;
  private long savedLeadMillis;
  private long savedNanos;

  public Calendar(Environment environment, Roster roster, Label label) {
    this.clock = environment.clock();
    this.gauge = environment.gauge();
    this.roster = roster;
    this.startNanos = clock.nanoTime();
    Ages saved = label.extensions().ages();
    boolean isFirst = saved.nowMillis() == 0;
    this.savedClockMillis = isFirst ? limit(label.updatedMillis()) : saved.clockMillis();
    long stoppedMillis = clock.epochMillis() - savedClockMillis;
    this.doubtsClock = stoppedMillis < 0;
    this.baseMillis = (isFirst ? savedClockMillis : saved.nowMillis()) + Math.max(0, stoppedMillis);
    long createdMillis = Math.min(limit(label.spec().createdMillis()), baseMillis);
    this.metadataMillis = isFirst ? createdMillis : saved.metadataMillis();
    this.verticalParity = saved.verticalParity();
    saved.members().forEach(member -> members.put(member.key(), member));
    // A drive that was taken in by a release without a calendar may hold data of any age.
    roster.members().forEach(member -> enter(member, createdMillis));
    look();
    this.openedMillis = nowMillis();
    noteSaved();
  }

  private static long limit(long millis) {
    return Math.clamp(millis, 1, Ages.LAST_MILLIS / 2);
  }

  public long nowMillis() {
    return limit(baseMillis + elapsedMillis());
  }

  private long elapsedMillis() {
    return (clock.nanoTime() - startNanos) / 1_000_000;
  }

  /** Moves it on to a date that it must have reached before a crash. */
  public void catchUp(long millis) {
    baseMillis += Math.max(0, limit(millis) - nowMillis());
  }

  /** Nothing that the member holds was written before this date. */
  public long sinceMillis(Member member) {
    Ages.OfMember known = members.get(keyOf(member));
    return known == null ? openedMillis : known.sinceMillis();
  }

  /** No metadata that is in use was written before this date. */
  public long metadataMillis() {
    return metadataMillis;
  }

  public void setMetadataMillis(long millis) {
    metadataMillis = millis;
  }

  /** Whether any column may have vertical parity. For all threads. */
  public boolean hasVerticalParity() {
    return verticalParity;
  }

  public void noteVerticalParity() {
    verticalParity = true;
  }

  @Override
  public int step() {
    if (clock.nanoTime() - lookedNanos >= LOOK_NANOS) {
      look();
    }
    return 0;
  }

  private void look() {
    lookedNanos = clock.nanoTime();
    if (doubtsClock) {
      long stoppedMillis = clock.epochMillis() - trustedClockMillis();
      baseMillis += Math.max(0, stoppedMillis);
      doubtsClock = stoppedMillis < 0 && elapsedMillis() < MOST_DOUBT_MILLIS;
    }
    for (Member member : roster.writable()) {
      follow(member, enter(member, nowMillis()));
    }
  }

  private Ages.OfMember enter(Member member, long sinceMillis) {
    return members.computeIfAbsent(
        keyOf(member), key -> new Ages.OfMember(key, sinceMillis, Ages.OfMember.NO_CLOCK));
  }

  private void follow(Member member, Ages.OfMember known) {
    WearReading reading = gauge.read(Objects.requireNonNull(member.path()));
    Long lived = reading == null ? null : reading.livedMillis();
    if (lived != null && known.originMillis() == Ages.OfMember.NO_CLOCK) {
      long origin = nowMillis() - limit(lived);
      members.put(known.key(), new Ages.OfMember(known.key(), known.sinceMillis(), origin));
    } else if (lived != null) {
      catchUp(known.originMillis() + limit(lived));
    }
  }

  private static long keyOf(Member member) {
    return member.seat().memberId().getLeastSignificantBits();
  }

  private long trustedClockMillis() {
    return doubtsClock ? savedClockMillis + elapsedMillis() : clock.epochMillis();
  }

  /** Whether the system's date has jumped, so that a start after a crash would miscount. */
  public boolean needsSaving() {
    return clock.nanoTime() - savedNanos >= SAVE_NANOS
        && Math.abs(nowMillis() - trustedClockMillis() - savedLeadMillis) > MOST_DOUBT_MILLIS;
  }

  private void noteSaved() {
    savedNanos = clock.nanoTime();
    savedLeadMillis = nowMillis() - trustedClockMillis();
  }

  /** What the next label is to say. It forgets the drives that have long been gone. */
  public Ages save() {
    noteSaved();
    Set<Long> present = new HashSet<>();
    roster.members().forEach(member -> present.add(keyOf(member)));
    roster.writable().forEach(member -> present.add(keyOf(member)));
    // Others may be rebuilds that wait their turn, so as many again are kept.
    Iterator<Long> oldestFirst = members.keySet().iterator();
    while (members.size() > present.size() + roster.members().size()) {
      if (!present.contains(oldestFirst.next())) {
        oldestFirst.remove();
      }
    }
    return new Ages(
        nowMillis(),
        limit(trustedClockMillis()),
        metadataMillis,
        verticalParity,
        List.copyOf(members.values()));
  }
}
