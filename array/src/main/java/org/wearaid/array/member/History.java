package org.wearaid.array.member;

import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Collectors;
import org.wearaid.array.format.Label;
import org.wearaid.array.format.LogState;
import org.wearaid.array.format.Seat;
import org.wearaid.array.format.Standby;

/**
 * Chooses the label that tells an array's true history.
 *
 * <p>The highest generation is not enough. A label can reach one member just before a power cut,
 * and the others then go on without that member and count the same generations again.
 */
public final class History {
  private History() {}

  /** Picks among the labels of one array's distinct members. */
  static Label choose(List<Labelled> listed) throws IOException {
    List<Labelled> drives = withWitnesses(listed);
    if (drives.isEmpty()) {
      throw new IOException("only spares were given; list the array's members too");
    }
    List<Labelled> candidates =
        drives.stream()
            .filter(a -> a.label().ownSeat().active())
            .filter(a -> drives.stream().noneMatch(b -> disowns(b.label(), a.label())))
            .toList();
    if (candidates.isEmpty()) {
      // What is left was given to members on their way back in, and names the ones that are needed.
      return newest(drives.stream().filter(a -> !a.label().ownSeat().active()).toList());
    }
    List<Labelled> unyielding =
        candidates.stream()
            .filter(a -> candidates.stream().noneMatch(b -> yields(a.label(), b.label())))
            .toList();
    for (Labelled a : unyielding) {
      for (Labelled b : unyielding) {
        if (areRivals(a.label(), b.label())) {
          throw splitHistories(a, b, drives);
        }
      }
    }
    return newest(unyielding);
  }

  /**
   * Throws unless a running array, given by its label, may take over one of its earlier members.
   */
  public static void requireBehind(Labelled drive, Label array, Roster roster) throws IOException {
    List<Labelled> drives = new ArrayList<>();
    for (Member member : roster.active()) {
      String path = String.valueOf(member.path());
      drives.add(new Labelled(path, member.device(), array.forSlot(member.slot()), 0, 0));
    }
    drives.add(drive);
    Label chosen = choose(drives);
    if (!chosen.log().equals(array.log()) || chosen.generation() != array.generation()) {
      throw new IOException(drive.path() + " holds a later state of the array than the one served");
    }
  }

  /**
   * A member that is catching up has given its own label for a copy of the others'. That speaks for
   * them where none of them is there to say the same, or their writes could go unnoticed.
   */
  private static List<Labelled> withWitnesses(List<Labelled> listed) {
    List<Labelled> drives = new ArrayList<>(listed);
    drives.removeIf(drive -> drive.label().isSpare());
    for (Labelled drive : listed) {
      Label own = drive.label();
      Standby standby = own.extensions().standby();
      if (standby != null
          && own.ownSeat().memberId().equals(standby.replaces())
          && firstActiveSlot(own) < own.roster().size()
          && listed.stream().map(Labelled::label).noneMatch(other -> vouchesFor(other, own))) {
        Label theirs = own.forSlot(firstActiveSlot(own));
        drives.add(new Labelled(drive.path(), drive.device(), theirs, 0, 0));
      }
    }
    return drives;
  }

  private static boolean vouchesFor(Label other, Label copy) {
    return other.ownSeat().active()
        && counts(copy, other)
        && other.generation() >= copy.generation();
  }

  private static Label newest(List<Labelled> drives) throws IOException {
    return drives.stream()
        .map(Labelled::label)
        .max(Comparator.comparingLong(Label::generation))
        .orElseThrow(
            () -> new IOException("the members' labels contradict each other; list fewer of them"));
  }

  /** Whether {@code a} counts on the owner of {@code b}, which went on without it. */
  private static boolean disowns(Label b, Label a) {
    return drops(b, a) && counts(a, b);
  }

  private static boolean counts(Label a, Label b) {
    Seat seat = a.roster().get(b.slot());
    return seat.active() && seat.memberId().equals(b.ownSeat().memberId());
  }

  /** Whether {@code a} leaves out the owner of {@code b}, and not merely before it came back. */
  private static boolean drops(Label a, Label b) {
    return !counts(a, b) && a.generation() >= b.ownSeat().joinedGeneration();
  }

  private static boolean areRivals(Label a, Label b) {
    return drops(a, b) && drops(b, a);
  }

  /** Of two rivals, one that wrote nothing on its own gives way. */
  private static boolean yields(Label a, Label b) {
    if (!areRivals(a, b) || !wroteNothingWithout(a, b)) {
      return false;
    }
    return !wroteNothingWithout(b, a) || firstActiveSlot(a) > firstActiveSlot(b);
  }

  private static boolean wroteNothingWithout(Label a, Label b) {
    LogState log = a.log();
    return log.clean() && log.durableSequence() == a.roster().get(b.slot()).droppedAtSequence();
  }

  private static int firstActiveSlot(Label label) {
    return (int) label.roster().stream().takeWhile(seat -> !seat.active()).count();
  }

  private static IOException splitHistories(Labelled a, Labelled b, List<Labelled> drives) {
    return new IOException(
        ("the members of array '%s' were written apart and cannot be merged: %s; %s."
                + " List only the members of the history to keep")
            .formatted(a.label().spec().name(), describe(a, b, drives), describe(b, a, drives)));
  }

  private static String describe(Labelled side, Labelled other, List<Labelled> drives) {
    Label label = side.label();
    return "%s went on alone after sequence %d, to at least %d, last labelled %s"
        .formatted(
            drives.stream()
                .filter(drive -> counts(label, drive.label()))
                .map(Labelled::path)
                .collect(Collectors.joining(" with ")),
            label.roster().get(other.label().slot()).droppedAtSequence(),
            label.log().durableSequence(),
            Instant.ofEpochSecond(label.updatedMillis() / 1000));
  }
}
