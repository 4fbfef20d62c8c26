package org.wearaid.array.stripe;

import java.util.HashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.format.ArraySpec;
import org.wearaid.array.map.Segment;
import org.wearaid.array.member.Calendar;
import org.wearaid.array.member.Member;

/**
 * Which columns have vertical parity, as far as their headers have been read since the opening.
 * Owned by the loop's lock, but for {@link #mayExist}.
 */
public final class Covers {
  public static final int UNKNOWN = -1;

  /** By slot, for one life of a segment: how many parities, and on which drive. */
  private static final class Entry {
    final Segment segment;
    final @Nullable Member[] members;
    final byte[] parities;

    Entry(Segment segment, int slotCount) {
      this.segment = segment;
      this.members = new Member[slotCount];
      this.parities = new byte[slotCount];
    }
  }

  private final Calendar calendar;
  private final int slotCount;
  private final @Nullable Entry[] entries;
  private final Set<Segment> claimed = new HashSet<>();

  public Covers(ArraySpec spec, Calendar calendar) {
    this.calendar = calendar;
    this.slotCount = spec.layout().code().columns();
    this.entries = new Entry[spec.geometry().segmentCount()];
  }

  /** Whether a header is worth looking for. */
  public boolean mayExist(Segment segment) {
    return calendar.hasVerticalParity() && !segment.isMetadata();
  }

  /** The parities in each vertical stripe of a member's column, or {@link #UNKNOWN}. */
  public int parities(Segment segment, Member member) {
    if (!mayExist(segment) || !segment.isSealed()) {
      return 0;
    }
    Entry entry = entries[segment.number()];
    return entry != null && entry.segment == segment && entry.members[member.slot()] == member
        ? entry.parities[member.slot()]
        : UNKNOWN;
  }

  /** For whoever has claimed the segment. */
  public void set(Segment segment, Member member, int parities) {
    Entry entry = entries[segment.number()];
    if (entry == null || entry.segment != segment) {
      entry = new Entry(segment, slotCount);
      entries[segment.number()] = entry;
    }
    entry.members[member.slot()] = member;
    entry.parities[member.slot()] = (byte) parities;
  }

  /** Pins a segment and gives sole use of its reserves, unless another has that. */
  public boolean claim(Segment segment) {
    if (segment.isCondemned() || !claimed.add(segment)) {
      return false;
    }
    segment.pin();
    return true;
  }

  public void release(Segment segment, Stripes stripes) {
    claimed.remove(segment);
    stripes.unpin(segment);
  }
}
