package org.wearaid.array.member;

import org.jspecify.annotations.Nullable;
import org.wearaid.array.format.Holding;
import org.wearaid.array.format.Label;
import org.wearaid.array.format.LogState;
import org.wearaid.array.format.Seat;
import org.wearaid.array.format.Standby;

/**
 * A drive with the array's label that is not in service, and what is to become of it.
 *
 * @param holdsCheckpoint whether its label names the array's checkpoint, and it holds that too
 * @param damaged whether more than one copy of its label is wrong, and so perhaps much else
 */
public record Arrival(Member member, Standby standby, boolean holdsCheckpoint, boolean damaged) {

  /** Null if the array has no place for the drive. Does no I/O. */
  public static @Nullable Arrival of(Labelled drive, Label array) {
    Label own = drive.label();
    if (own.isSpare()) {
      return new Arrival(
          Member.of(Member.NO_SLOT, own.ownSeat(), drive), Standby.SPARE, false, false);
    }
    Seat seat = array.roster().get(own.slot());
    Standby standby = own.extensions().standby();
    boolean returning = seat.memberId().equals(own.ownSeat().memberId());
    if (standby != null && (returning || seat.memberId().equals(standby.replaces()))) {
      boolean sameHistory = own.generation() <= array.generation() && neverWentOn(own, array);
      Holding holding = sameHistory ? standby.holding() : Holding.NOTHING;
      return arrival(drive, returning ? seat : own.ownSeat(), seat, holding, false);
    }
    if (!returning) {
      return null;
    }
    // A member that is active yet behind is an old image of itself: only its own label can tell.
    LogState log = array.log();
    long held = own.log().durableSequence();
    held = Math.min(held, seat.active() ? log.durableSequence() : seat.droppedAtSequence());
    if (own.log().checkpoint().id() == log.checkpoint().id()) {
      return arrival(drive, seat, seat, Holding.upTo(held), true);
    }
    // After a checkpoint of its own it may have discarded segments that the array still replays.
    return arrival(
        drive, seat, seat, Holding.upTo(Math.min(held, log.checkpoint().sequence())), false);
  }

  private static Arrival arrival(
      Labelled drive, Seat own, Seat wanted, Holding holding, boolean holdsCheckpoint) {
    Member member = Member.of(drive.label().slot(), own, drive);
    member.drop(holding.sequence());
    boolean damaged = drive.intactCopies() < LabelCopies.COPIES - 1;
    return new Arrival(member, new Standby(wanted.memberId(), holding), holdsCheckpoint, damaged);
  }

  /** What a rebuild may go by. */
  public Standby trustedStandby() {
    return damaged ? new Standby(standby.replaces(), Holding.NOTHING) : standby;
  }

  /** Whether it is its slot's own member. */
  public boolean isReturning() {
    return member.seat().memberId().equals(standby.replaces());
  }

  boolean missedNothing(LogState array) {
    return array.clean()
        && holdsCheckpoint
        && standby.holding().sequence() == array.durableSequence();
  }

  /**
   * Whether a drive's label leaves out none of the array's other active members, except from before
   * they joined.
   */
  static boolean neverWentOn(Label own, Label array) {
    for (int slot = 0; slot < array.roster().size(); slot++) {
      Seat then = own.roster().get(slot);
      Seat now = array.roster().get(slot);
      boolean counted = then.active() && then.memberId().equals(now.memberId());
      if (slot != own.slot()
          && now.active()
          && !counted
          && own.generation() >= now.joinedGeneration()) {
        return false;
      }
    }
    return true;
  }
}
