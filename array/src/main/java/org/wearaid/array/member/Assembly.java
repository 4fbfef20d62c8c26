package org.wearaid.array.member;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.format.ArraySpec;
import org.wearaid.array.format.Label;
import org.wearaid.array.format.LogState;
import org.wearaid.array.format.Seat;

/**
 * Drives sorted into the slots of one array, by their labels alone. Does no I/O.
 *
 * @param label the one that the array goes by
 * @param generation the highest on any of its drives
 * @param unanimous whether every active member has that very label
 * @param returning members that are present but were out of service
 * @param ignored a line for each drive that has no place in the array
 */
public record Assembly(
    Label label,
    long generation,
    boolean unanimous,
    Roster roster,
    List<Returning> returning,
    List<String> ignored) {

  /**
   * A member that must catch up before it serves.
   *
   * @param heldSequence it holds every commit up to this one that is still needed
   */
  public record Returning(Member member, long heldSequence, boolean holdsCheckpoint) {}

  /**
   * Sorts the drives.
   *
   * @param unlabelled a line for each drive that was listed but has no label
   * @param salvaging whether members that are out of date may make up the number
   * @throws IOException if they make no array, or more than one answer is possible
   */
  public static Assembly of(List<Labelled> drives, List<String> unlabelled, boolean salvaging)
      throws IOException {
    List<String> ignored = new ArrayList<>(unlabelled);
    List<Labelled> own = largestArray(drives, ignored);
    Map<UUID, Labelled> byId = byMemberId(own);
    Label label = History.choose(own);
    long generation = own.stream().mapToLong(drive -> drive.label().generation()).max().orElse(0);

    List<Member> members = new ArrayList<>();
    List<Returning> returning = new ArrayList<>();
    List<Returning> standIns = new ArrayList<>();
    boolean unanimous = true;
    for (Seat seat : label.roster()) {
      Labelled drive = wholeDrive(byId.remove(seat.memberId()), label.spec(), ignored);
      Member member = new Member(members.size(), seat, drive);
      members.add(member);
      if (drive == null) {
        member.drop(seat.active() ? label.log().durableSequence() : seat.droppedAtSequence());
      } else if (seat.active() && drive.label().generation() >= label.settledGeneration()) {
        unanimous &= drive.label().generation() == label.generation();
      } else {
        Returning back = returning(member, drive.label().log(), label.log());
        member.drop(back.heldSequence());
        returning.add(back);
        if (salvaging || (missedNothing(back, label.log()) && neverWentOn(drive.label(), label))) {
          standIns.add(back);
        }
      }
    }
    byId.values().forEach(drive -> ignored.add(drive.path() + ": no longer a member"));
    Roster roster = new Roster(label.spec().layout(), members, label.log().durableSequence());
    standIns.sort(Comparator.comparingLong(back -> -back.heldSequence()));
    for (Returning back : standIns) {
      if (isShort(label, roster)
          && (salvaging || (unanimous && generation == label.generation()))) {
        roster.rejoin(back.member(), generation + 1);
        returning.remove(back);
      }
    }
    if (isShort(label, roster)) {
      throw tooFew(label.spec(), roster, ignored);
    }
    return new Assembly(label, generation, unanimous, roster, returning, List.copyOf(ignored));
  }

  private static List<Labelled> largestArray(List<Labelled> drives, List<String> ignored)
      throws IOException {
    Map<UUID, List<Labelled>> byArray = new LinkedHashMap<>();
    for (Labelled drive : drives) {
      byArray.computeIfAbsent(drive.label().spec().id(), _ -> new ArrayList<>()).add(drive);
    }
    List<List<Labelled>> arrays = new ArrayList<>(byArray.values());
    arrays.sort(Comparator.comparingInt(array -> -array.size()));
    if (arrays.isEmpty()) {
      throw new IOException(
          "no member of an array was given%s; make one with `wearaid create`"
              .formatted(aside(ignored)));
    }
    if (arrays.size() > 1 && arrays.get(0).size() == arrays.get(1).size()) {
      throw new IOException(
          "the drives belong to different arrays (%s; %s); list the members of one"
              .formatted(describe(arrays.get(0)), describe(arrays.get(1))));
    }
    for (List<Labelled> strangers : arrays.subList(1, arrays.size())) {
      for (Labelled drive : strangers) {
        ignored.add(drive.path() + ": belongs to another array, " + name(drive.label().spec()));
      }
    }
    return arrays.getFirst();
  }

  private static Map<UUID, Labelled> byMemberId(List<Labelled> drives) throws IOException {
    Map<UUID, Labelled> byId = new HashMap<>();
    for (Labelled drive : drives) {
      Labelled twin = byId.put(drive.label().ownSeat().memberId(), drive);
      if (twin != null) {
        throw new IOException(
            "%s and %s both claim slot %d, so one is a copy of the other; list only the right one"
                .formatted(twin.path(), drive.path(), drive.label().slot()));
      }
    }
    return byId;
  }

  private static @Nullable Labelled wholeDrive(
      @Nullable Labelled drive, ArraySpec spec, List<String> ignored) {
    long neededBytes = spec.geometry().minimumMemberBytes();
    if (drive != null && drive.device().sizeBytes() < neededBytes) {
      ignored.add(
          "%s: cut short to %d bytes, and a member needs %d"
              .formatted(drive.path(), drive.device().sizeBytes(), neededBytes));
      return null;
    }
    return drive;
  }

  private static Returning returning(Member member, LogState own, LogState array) {
    // A member that is active yet behind is an old image of itself: only its own label can tell.
    long held = own.durableSequence();
    Seat seat = member.seat();
    held = Math.min(held, seat.active() ? array.durableSequence() : seat.droppedAtSequence());
    if (own.checkpoint().id() == array.checkpoint().id()) {
      return new Returning(member, held, true);
    }
    // After a checkpoint of its own it may have discarded segments that the array still replays.
    return new Returning(member, Math.min(held, array.checkpoint().sequence()), false);
  }

  private static boolean missedNothing(Returning back, LogState array) {
    return array.clean()
        && back.holdsCheckpoint()
        && back.heldSequence() == array.durableSequence();
  }

  /**
   * Whether a member's own label leaves out none of the active members, except from before they
   * joined.
   */
  private static boolean neverWentOn(Label own, Label array) {
    return IntStream.range(0, array.roster().size())
        .allMatch(
            slot ->
                own.roster().get(slot).active()
                    || !array.roster().get(slot).active()
                    || own.generation() < array.roster().get(slot).joinedGeneration());
  }

  private static boolean isShort(Label label, Roster roster) {
    return label.spec().layout().tolerance(roster.lostSlots()) < 0;
  }

  private static IOException tooFew(ArraySpec spec, Roster roster, List<String> ignored) {
    String lost =
        roster.members().stream()
            .filter(member -> !roster.isActive(member.slot()))
            .map(member -> member + (member.path() == null ? " is missing" : " is out of date"))
            .collect(Collectors.joining(", "));
    boolean salvageable = spec.layout().tolerance(roster.missingSlots()) >= 0;
    String level = spec.layout().code().level().name().toLowerCase(Locale.ROOT);
    return new IOException(
        "too few members to start %s array '%s': %s%s; list the missing members too%s"
            .formatted(
                level,
                spec.name(),
                lost,
                aside(ignored),
                salvageable ? ", or copy off what is left with `wearaid serve --salvage`" : ""));
  }

  private static String aside(List<String> ignored) {
    return ignored.isEmpty() ? "" : " (" + String.join("; ", ignored) + ")";
  }

  private static String describe(List<Labelled> array) {
    return array.stream().map(Labelled::path).collect(Collectors.joining(", "))
        + " to "
        + name(array.getFirst().label().spec());
  }

  private static String name(ArraySpec spec) {
    return "'" + spec.name() + "' " + spec.id();
  }
}
