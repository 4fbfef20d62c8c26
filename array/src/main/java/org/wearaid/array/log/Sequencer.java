package org.wearaid.array.log;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.format.CommitRecord;
import org.wearaid.array.format.Echoes;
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

  /** The echoes that a label or the next record may have to carry, in order. */
  private final Deque<CommitRecord> recent = new ArrayDeque<>();

  private long lastSequence;
  private long lastChange;
  private long notedDurable;
  private long confirmed;

  /**
   * Goes on after the roster's durable sequence.
   *
   * @param replayed the last records up to there, in order
   */
  public Sequencer(Roster roster, Calendar calendar, long epoch, List<CommitRecord> replayed) {
    replayed.forEach(record -> recent.add(Echoes.of(record)));
    this.roster = roster;
    this.calendar = calendar;
    this.epoch = epoch;
    this.lastSequence = roster.durableSequence();
    this.notedDurable = lastSequence;
    this.confirmed = lastSequence;
  }

  Calendar calendar() {
    return calendar;
  }

  public long lastSequence() {
    return lastSequence;
  }

  /** The last sequence that is durable and may have changed the map. */
  public long lastDurableChange() {
    return Math.min(lastChange, roster.durableSequence());
  }

  /** The highest sequence that the latest record calls durable. */
  public long notedDurable() {
    return notedDurable;
  }

  /**
   * The highest that a durable record or label calls durable, so that it is never taken for torn.
   */
  public long confirmed() {
    return confirmed;
  }

  public void confirm(long sequence) {
    confirmed = Math.max(confirmed, sequence);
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
    CommitRecord record =
        new CommitRecord(
            at,
            stream,
            epoch,
            lastSequence,
            durable,
            calendar.nowMillis(),
            pages,
            ranges,
            successor);
    if (stream == StreamKind.METADATA) {
      return record;
    }
    List<CommitRecord> echoes = successor == null ? unechoedAt(lastSequence - 1) : List.of();
    recent.add(Echoes.of(record));
    // Of those up to the durable sequence, the last three are all that can be without an echo.
    while (recent.getFirst().sequence() <= durable - 3) {
      recent.removeFirst();
    }
    return record.withEchoes(echoes);
  }

  /**
   * The records up to a sequence that none of them echoes, the latest first: the last that is no
   * summary, and the summaries after it.
   */
  List<CommitRecord> unechoedAt(long sequence) {
    List<CommitRecord> echoes = new ArrayList<>();
    for (CommitRecord echo : recent.reversed()) {
      if (echo.sequence() <= sequence) {
        echoes.add(echo);
        if (!echo.isSummary()) {
          break;
        }
      }
    }
    return echoes;
  }

  long epoch() {
    return epoch;
  }
}
