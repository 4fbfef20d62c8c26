package org.wearaid.array;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.agent.Environment;
import org.wearaid.array.format.ArraySpec;
import org.wearaid.array.format.Holding;
import org.wearaid.array.format.Label;
import org.wearaid.array.format.Standby;
import org.wearaid.array.member.Arrival;
import org.wearaid.array.member.History;
import org.wearaid.array.member.LabelCopies;
import org.wearaid.array.member.Labelled;
import org.wearaid.array.member.Member;
import org.wearaid.array.member.Roster;
import org.wearaid.array.member.WatchedDevice;
import org.wearaid.array.repair.Rebuild;
import org.wearaid.array.repair.Rebuilder;
import org.wearaid.erasure.Level;

/** Takes drives into a running array. It writes to one only after every check has passed. */
final class Intake {
  private final Orders orders;
  private final OpenArray array;
  private final Roster roster;
  private final Rebuilder rebuilder;

  /** What to do with a drive, under the lock, given what its labels say. */
  private interface Decision {
    /** Null if nothing is to be written to it. */
    @Nullable Rebuild decide(WatchedDevice device, LabelCopies.Reading reading) throws IOException;
  }

  Intake(Orders orders) {
    this.orders = orders;
    this.array = orders.array();
    this.roster = array.roster();
    this.rebuilder = orders.rebuilder();
  }

  void replace(int slot, Drive drive, boolean force) throws IOException {
    orders.requireSlot(slot);
    Optional<Rebuild> spare =
        orders.when(
            () -> spareAt(drive.path()).map(rebuilder::isAtHand).orElse(true),
            () -> {
              requireNoReplacement(slot);
              return spareAt(drive.path()).map(found -> rebuilder.assign(found, slot));
            });
    if (spare.isPresent()) {
      awaitLabel(spare.get());
      return;
    }
    take(
        drive,
        (device, reading) -> {
          requireNoReplacement(slot);
          Arrival arrival = force ? null : recognise(drive, reading);
          if (arrival != null && arrival.member().slot() == slot) {
            return resume(arrival);
          }
          if (!force) {
            requireNotAwaited(drive, arrival, reading);
          }
          UUID seated = roster.member(slot).seat().memberId();
          return blank(slot, drive, device, new Standby(seated, Holding.NOTHING));
        });
  }

  void addSpare(Drive drive, boolean force) throws IOException {
    take(
        drive,
        (device, reading) -> {
          if (array.log().stripes().spec().layout().code().level() == Level.STRIPE) {
            throw new IOException(
                "a stripe has no redundancy to rebuild a spare from; use replace");
          }
          if (!force) {
            requireNotAwaited(drive, recognise(drive, reading), reading);
          }
          return blank(Member.NO_SLOT, drive, device, Standby.SPARE);
        });
  }

  void readmit(Drive drive) throws IOException {
    take(
        drive,
        (_, reading) -> {
          Arrival arrival = recognise(drive, reading);
          Labelled found = reading.newest();
          if (arrival == null && found != null && hasLostPages()) {
            orders.engine().repairs().lookAgainAtLostPages(List.of(Member.former(found)));
            return null;
          }
          if (arrival == null) {
            throw new IOException(drive.path() + " is not a member of this array");
          }
          if (arrival.member().seat().barred()) {
            throw new IOException(
                "%s was failed by order; take it back with `wearaid replace %s %s`"
                    .formatted(
                        drive.path(), array.slotName(arrival.member().slot()), drive.path()));
          }
          return resume(arrival);
        });
  }

  private Optional<Rebuild> spareAt(String path) {
    return array.rebuilds().stream()
        .filter(rebuild -> rebuild.isSpare() && path.equals(rebuild.member().path()))
        .findFirst();
  }

  private void take(Drive drive, Decision decision) throws IOException {
    long neededBytes = array.log().stripes().geometry().minimumMemberBytes();
    if (drive.device().sizeBytes() < neededBytes) {
      throw new IOException(
          "%s has %d bytes, and a member of this array needs %d; use a larger drive"
              .formatted(drive.path(), drive.device().sizeBytes(), neededBytes));
    }
    if (drive.device().isReadOnly()) {
      throw new IOException(drive.path() + " is read-only; make it writable");
    }
    Environment environment = array.environment();
    WatchedDevice device = new WatchedDevice(drive.device(), environment);
    array.loop().post(() -> array.watchdog().watch(device));
    LabelCopies.Reading reading =
        environment.driver().await(LabelCopies.read(drive.path(), device, environment.buffers()));
    array.loop().post(() -> array.watchdog().letGo(device));
    Optional<Rebuild> rebuild =
        orders.when(
            array.labels()::isBetweenRounds,
            () -> {
              if (array.drives().anyMatch(member -> drive.path().equals(member.path()))) {
                throw new IOException(drive.path() + " is a drive of this array already");
              }
              return Optional.ofNullable(decision.decide(device, reading));
            });
    if (rebuild.isPresent()) {
      awaitLabel(rebuild.get());
    }
  }

  private void awaitLabel(Rebuild rebuild) throws IOException {
    orders.engine().await(rebuild::isEnrolled);
    IOException failure = orders.now(() -> Optional.ofNullable(rebuild.failure())).orElse(null);
    if (failure != null) {
      throw new IOException(
          "cannot write to %s (%s); use another drive"
              .formatted(rebuild.member().path(), failure.getMessage()),
          failure);
    }
  }

  /** What the array makes of a drive; null if it is free. Throws if it holds something of worth. */
  private @Nullable Arrival recognise(Drive drive, LabelCopies.Reading reading) throws IOException {
    Label current = array.labels().current();
    Labelled found;
    try {
      found = reading.newest();
    } catch (IOException e) {
      throw needsForce(drive.path() + ": " + e.getMessage());
    }
    if (found == null) {
      return null;
    }
    ArraySpec spec = found.label().spec();
    if (!spec.equals(current.spec())) {
      throw needsForce(
          "%s belongs to array '%s' %s".formatted(drive.path(), spec.name(), spec.id()));
    }
    UUID id = found.label().ownSeat().memberId();
    for (Member member : inUse()) {
      if (member.seat().memberId().equals(id)) {
        throw needsForce(drive.path() + " is a copy of " + member);
      }
    }
    try {
      History.requireBehind(found, current, roster);
    } catch (IOException _) {
      throw needsForce(
          drive.path()
              + " was written apart from the array that is served, and may hold other data");
    }
    array.labels().outnumber(found.label().generation());
    return Arrival.of(found, current);
  }

  private List<Member> inUse() {
    return Stream.concat(roster.active().stream(), array.rebuilds().stream().map(Rebuild::member))
        .toList();
  }

  private static IOException needsForce(String what) {
    return new IOException(what + "; to overwrite it, use replace or add-spare with --force");
  }

  private boolean hasLostPages() {
    return array.log().map().lost().count() > 0;
  }

  private void requireNotAwaited(
      Drive drive, @Nullable Arrival arrival, LabelCopies.Reading reading) throws IOException {
    if (arrival == null && reading.newest() != null && hasLostPages()) {
      throw needsForce(
          drive.path()
              + " is a former member and may hold the lost pages, for which it is read when it is"
              + " listed with the others");
    }
    if (arrival != null && arrival.isReturning()) {
      String slot = array.slotName(arrival.member().slot());
      throw needsForce(
          "%s is the member of slot %s, which `wearaid replace %s %s` takes back"
              .formatted(drive.path(), slot, slot, drive.path()));
    }
  }

  private void requireNoReplacement(int slot) throws IOException {
    for (Rebuild rebuild : array.rebuilds()) {
      Member member = rebuild.member();
      if (member.slot() == slot && !rebuild.isReturning()) {
        throw new IOException(
            "slot %s is being rebuilt onto %s; wait, or call that off with `wearaid fail %s`"
                .formatted(array.slotName(slot), member.path(), member.path()));
      }
    }
  }

  private Rebuild resume(Arrival arrival) throws IOException {
    Member member = arrival.member();
    if (arrival.isReturning()) {
      Member before = roster.member(member.slot());
      if (before.path() != null && !before.device().isIdle()) {
        throw new IOException(
            before + " may be the same drive, and has not answered all requests; reset it first");
      }
      roster.seat(member);
      roster.bar(member.slot(), false);
    }
    return rebuilder.add(member, arrival.trustedStandby(), false);
  }

  private Rebuild blank(int slot, Drive drive, WatchedDevice device, Standby standby) {
    Member member = Member.blank(slot, drive.path(), device, array.environment().random());
    return rebuilder.add(member, standby, true);
  }
}
