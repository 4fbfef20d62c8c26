package org.wearaid.array;

import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.wearaid.array.agent.Environment;
import org.wearaid.array.format.ArraySpec;
import org.wearaid.array.format.Label;
import org.wearaid.array.format.Seat;
import org.wearaid.array.member.LabelCopies;
import org.wearaid.array.member.Labelled;

/** Reads one member's label without opening its array. */
public final class MemberInspector {
  private MemberInspector() {}

  /**
   * What the drive's newest label says; empty if it has none. Writes nothing.
   *
   * @throws IOException if the labels are unreadable, or of a format that this release lacks
   */
  public static Optional<MemberInfo> inspect(Drive drive) throws IOException {
    Labelled found;
    try {
      found = LabelCopies.read(drive.path(), drive.device(), Environment.system());
    } catch (IOException e) {
      throw new IOException(drive.path() + ": " + e.getMessage(), e);
    }
    return found == null
        ? Optional.empty()
        : Optional.of(describe(found.label(), found.intactCopies()));
  }

  static MemberInfo describe(Label label, int intactCopies) {
    ArraySpec spec = label.spec();
    List<MemberInfo.Slot> roster = new ArrayList<>();
    for (Seat seat : label.roster()) {
      Long droppedAt = seat.active() ? null : seat.droppedAtSequence();
      roster.add(new MemberInfo.Slot(roster.size(), seat.memberId(), droppedAt));
    }
    return new MemberInfo(
        Label.FORMAT_VERSION,
        spec.name(),
        Objects.requireNonNullElse(label.cacheOf(), spec.id()),
        spec.layout().code().level(),
        label.slot(),
        label.ownSeat().memberId(),
        label.generation(),
        label.log().clean(),
        intactCopies,
        Instant.ofEpochMilli(spec.createdMillis()),
        Instant.ofEpochMilli(label.updatedMillis()),
        spec.sizeBytes(),
        spec.reserve(),
        spec.geometry().minimumMemberBytes(),
        spec.geometry().columnBytes(),
        spec.geometry().segmentCount(),
        label.log().durableSequence(),
        label.log().checkpoint().sequence(),
        List.copyOf(roster),
        roleOf(label));
  }

  private static MemberInfo.Role roleOf(Label label) {
    if (label.cacheOf() != null) {
      return MemberInfo.Role.CACHE;
    }
    if (label.extensions().standby() == null) {
      return MemberInfo.Role.MEMBER;
    }
    return label.isSpare() ? MemberInfo.Role.SPARE : MemberInfo.Role.REBUILDING;
  }
}
