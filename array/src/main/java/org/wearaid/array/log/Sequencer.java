package org.wearaid.array.log;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.format.CommitRecord;
import org.wearaid.array.format.PageList;
import org.wearaid.array.format.Position;
import org.wearaid.array.format.Range;
import org.wearaid.array.format.StreamKind;
import org.wearaid.array.member.Calendar;
import org.wearaid.array.member.Roster;

/**
 * Numbers the commits of the user and cleaner streams in the order in which they change the map,
 * which is the order in which they are replayed. Owned by the loop's lock.
 */
public final class Sequencer {
  private final Roster roster;
  private final Calendar calendar;
  private final long epoch;
  private long lastSequence;
  private long lastChange;
  private long notedDurable;

  /** Goes on after the roster's durable sequence. */
  public Sequencer(Roster roster, Calendar calendar, long epoch) {
    this.roster = roster;
    this.calendar = calendar;
    this.epoch = epoch;
    this.lastSequence = roster.durableSequence();
    this.notedDurable = lastSequence;
  }

  Calendar calendar() {
    return calendar;
  }

  public long lastSequence() {
    return lastSequence;
  }

  /** Whether all changes are durable, but no record says so. */
  boolean owesDurabilityNote() {
    return notedDurable < lastChange && lastChange <= roster.durableSequence();
  }

  CommitRecord next(
      Position at,
      StreamKind stream,
      PageList pages,
      List<Range> ranges,
      @Nullable Position successor) {
    long durable = roster.durableSequence();
    if (stream != StreamKind.METADATA) {
      lastSequence++;
      notedDurable = durable;
      if (successor == null && (pages.count() > 0 || !ranges.isEmpty())) {
        lastChange = lastSequence;
      }
    }
    return new CommitRecord(
        at, stream, epoch, lastSequence, durable, calendar.nowMillis(), pages, ranges, successor);
  }
}
