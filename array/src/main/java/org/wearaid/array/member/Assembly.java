package org.wearaid.array.member;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.format.ArraySpec;
import org.wearaid.array.format.Label;
import org.wearaid.array.format.Seat;
import org.wearaid.block.Clock;

/**
 * Drives sorted into the slots of one array, by their labels alone. Does no I/O.
 *
 * @param label the one that the array goes by
 * @param generation the highest on any of its drives
 * @param unanimous whether every active member has that very label
 * @param arrivals spares, and drives that must be rebuilt or catch up before they serve
 * @param formers drives whose seats others have taken, the latest last
 * @param ignored a line for each drive that has no place in the array
 * @param mayLackCommits whether members that are out of date stand in, and the log has no known end
 */
public record Assembly(
    Label label,
    long generation,
    boolean unanimous,
    Roster roster,
    List<Arrival> arrivals,
    List<Member> formers,
    List<String> ignored,
    boolean mayLackCommits) {

  /**
   * Sorts the drives.
   *
   * @param unlabelled a line for each drive that was listed but has no label
   * @param salvaging whether members that are out of date may make up the number
   * @throws IOException if they make no array, or more than one answer is possible
   */
  public static Assembly of(
      List<Labelled> drives, List<String> unlabelled, boolean salvaging, Clock clock)
      throws IOException {
    List<String> ignored = new ArrayList<>(unlabelled);
    List<Labelled> own = largestArray(drives, ignored);
    Map<UUID, Labelled> byId = byMemberId(own);
    Label label = History.choose(own);
    long generation = own.stream().mapToLong(drive -> drive.label().generation()).max().orElse(0);
    List<Member> members = new ArrayList<>();
    List<Arrival> arrivals = new ArrayList<>();
    List<Arrival> standIns = new ArrayList<>();
    boolean unanimous = true;
    for (Seat seat : label.roster()) {
      Labelled drive = wholeDrive(byId.remove(seat.memberId()), label.spec(), ignored);
      Arrival back =
          drive == null || isCurrent(drive, seat, label) ? null : Arrival.of(drive, label);
      if (drive != null && back != null && back.member().slot() == members.size()) {
        members.add(back.member());
        arrivals.add(back);
        if (salvaging
            || (back.missedNothing(label.log()) && Arrival.neverWentOn(drive.label(), label))) {
          standIns.add(back);
        }
      } else if (drive != null && isCurrent(drive, seat, label)) {
        members.add(Member.of(members.size(), seat, drive));
        unanimous &= drive.label().generation() == label.generation();
      } else {
        members.add(Member.missing(members.size(), seat));
        members
            .getLast()
            .drop(seat.active() ? label.log().durableSequence() : seat.droppedAtSequence());
      }
    }
    arrivals.addAll(unseated(byId.values(), label, ignored));
    Roster roster =
        new Roster(label.spec().layout(), members, label.log().durableSequence(), clock);
    standIns.sort(Comparator.comparingLong(back -> -back.standby().holding().sequence()));
    boolean mayLackCommits = !roster.canSpare(0) && !label.log().clean();
    for (Arrival back : standIns) {
      if (!roster.canSpare(0) && (salvaging || (unanimous && generation == label.generation()))) {
        roster.join(back.member(), generation + 1);
        arrivals.remove(back);
      }
    }
    if (!roster.canSpare(0)) {
      throw tooFew(label.spec(), roster, ignored);
    }
    arrivals.removeIf(arrival -> arrival.member().seat().barred());
    List<Member> formers =
        byId.values().stream()
            .filter(drive -> Arrival.of(drive, label) == null)
            .sorted(Comparator.comparingLong(drive -> drive.label().generation()))
            .map(Member::former)
            .toList();
    return new Assembly(
        label,
        generation,
        unanimous,
        roster,
        arrivals,
        formers,
        List.copyOf(ignored),
        mayLackCommits);
  }

  /**
   * Whether a member holds all that the array's label says. Its own label may still have it out of
   * service if that is the very one that it was given in order to join.
   */
  private static boolean isCurrent(Labelled drive, Seat seat, Label array) {
    Label own = drive.label();
    return seat.active()
        && own.generation() >= array.settledGeneration()
        && (own.ownSeat().active() || own.generation() + 1 == seat.joinedGeneration());
  }

  private static List<Arrival> unseated(
      Collection<Labelled> drives, Label array, List<String> ignored) {
    List<Arrival> arrivals = new ArrayList<>();
    for (Labelled drive : drives) {
      Arrival arrival = Arrival.of(drive, array);
      if (arrival == null) {
        ignored.add(drive.path() + ": no longer a member");
      } else if (wholeDrive(drive, array.spec(), ignored) != null) {
        arrivals.add(arrival);
      }
    }
    return arrivals;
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
    for (Labelled drive : arrays.getFirst()) {
      if (!drive.label().spec().equals(arrays.getFirst().getFirst().label().spec())) {
        throw new IOException(
            "the labels of %s and %s describe one array differently; list only sound members"
                .formatted(arrays.getFirst().getFirst().path(), drive.path()));
      }
    }
    return arrays.getFirst();
  }

  private static Map<UUID, Labelled> byMemberId(List<Labelled> drives) throws IOException {
    Map<UUID, Labelled> byId = new LinkedHashMap<>();
    for (Labelled drive : drives) {
      Labelled twin = byId.put(drive.label().ownSeat().memberId(), drive);
      if (twin != null) {
        throw new IOException(
            "%s and %s both claim %s, so one is a copy of the other; list only the right one"
                .formatted(
                    twin.path(),
                    drive.path(),
                    drive.label().isSpare() ? "one spare's id" : "slot " + drive.label().slot()));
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
