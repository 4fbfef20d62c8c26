package org.wearaid.array;

import static org.wearaid.array.PowerCutRun.require;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import org.wearaid.array.ArrayStatus.MemberState;
import org.wearaid.array.PowerCutRun.Event;

/**
 * What befalls the drives of a {@link PowerCutRun}, and what an operator does about it.
 *
 * <p>A slot is <em>unreliable</em> from a mishap to any of its drives until the array itself says
 * that it is in service on a sound one. The unreliable slots stay within what the level tolerates,
 * so the array is held to its word: the next mishaps take away the redundancy that it claims.
 */
final class Mishaps {
  private static final int SPARE = -1;

  /** A drive that was replaced, and is still listed. */
  private static final int RETIRED = -2;

  private static final class Unit {
    final Drive drive;
    final SimulatedDrive medium;
    int slot;
    boolean original;

    /** Whether it was a spare, and has yet to be seen in service. */
    boolean promoted;

    boolean corrupt;

    /** Whether it may have read errors in this opening. */
    boolean excused;

    /** Whether the scrub under way has had it in service since after it was corrupted. */
    boolean scrubbing;

    Unit(Drive drive, int slot) {
      this.drive = drive;
      this.medium = (SimulatedDrive) drive.device();
      this.slot = slot;
    }
  }

  private interface Order {
    void give() throws IOException;
  }

  private final Rig rig;
  private final SplittableRandom random;
  private final Consumer<Event> count;
  private final Consumer<SimulatedDrive> prepare;
  private final int slotCount;
  private final List<Unit> units = new ArrayList<>();
  private int unreliable;
  private int keptAway;
  private boolean inOutage;

  /** Whether a drive has been full in this opening. */
  private boolean filled;

  Mishaps(Rig rig, Consumer<Event> count, Consumer<SimulatedDrive> prepare) {
    this.rig = rig;
    this.random = rig.world.random;
    this.count = count;
    this.prepare = prepare;
    this.slotCount = rig.drives.size();
    for (int slot = 0; slot < slotCount; slot++) {
      add(rig.drive(slot), slot).original = true;
    }
  }

  /** Whether the array knows of all that is wrong, so that it may drop any member it can spare. */
  boolean hidesNothing() {
    observe();
    List<ArrayStatus.Member> members = rig.volume.status().members();
    return units.stream().noneMatch(u -> u.corrupt || u.medium.isAiling() || u.medium.full)
        && members.stream()
            .noneMatch(m -> m.state() == MemberState.ACTIVE && (unreliable >>> m.slot() & 1) != 0);
  }

  /** From now until {@link #endOutage} any member may have errors, and be dropped for them. */
  void beginOutage() {
    inOutage = true;
  }

  /** Has a member stay away after an outage that has stopped all writing, and dropped none. */
  void maybeLeaveOneDead() {
    if (random.nextBoolean() || rig.layout.tolerance(0) == 0 || rig.volume.cache() != null) {
      return;
    }
    // Lets the requests that have failed come in.
    List<SimulatedDrive> media = units.stream().map(unit -> unit.medium).toList();
    media.forEach(drive -> drive.failRequests(1, 1, 1));
    rig.world.runFor(200);
    media.forEach(SimulatedDrive::answerAgain);
    ArrayStatus status = rig.volume.status();
    if (status.state() == ArrayStatus.State.FAILED
        && status.members().stream().allMatch(m -> m.state() == MemberState.ACTIVE)) {
      unitOf(status.members().get(random.nextInt(slotCount))).medium.dead = true;
      count.accept(Event.DIED_IN_OUTAGE);
    }
  }

  boolean isInOutage() {
    return inOutage;
  }

  /**
   * Waits until the array has got over it, by itself, and notes which members it went on without.
   */
  void endOutage() {
    rig.world.runUntil(this::noneIsSlow);
    rig.world.runFor(200);
    rig.world.runUntil(
        () -> {
          ArrayStatus status = rig.volume.status();
          return status.problem() == null && (status.lostPages() == 0 || rig.volume.isReadOnly());
        });
    inOutage = false;
    units.forEach(unit -> unit.excused = true);
    unreliable = 0;
    for (ArrayStatus.Member member : rig.volume.status().members().subList(0, slotCount)) {
      unreliable |= member.state() == MemberState.ACTIVE ? 0 : 1 << member.slot();
    }
  }

  /**
   * The members by slot if all are sound and in service, with no other drive at hand; else null.
   */
  List<Drive> soundMembers() {
    List<ArrayStatus.Member> members = rig.volume.status().members();
    return hidesNothing() && unreliable == 0 && members.size() == slotCount
        ? members.stream().map(member -> unitOf(member).drive).toList()
        : null;
  }

  void excuseAll() {
    units.forEach(unit -> unit.excused = true);
  }

  private Unit add(Drive drive, int slot) {
    Unit unit = new Unit(drive, slot);
    unit.medium.discard = List.of(SimulatedDrive.Discard.values()).get(random.nextInt(3));
    unit.medium.inline = random.nextInt(8) == 0;
    prepare.accept(unit.medium);
    units.add(unit);
    return unit;
  }

  /** Says whether the level can bear a mishap in the slot, and if so notes one. */
  private boolean risk(int slot) {
    if (rig.layout.tolerance(unreliable | (1 << slot)) < 0) {
      return false;
    }
    unreliable |= 1 << slot;
    return true;
  }

  List<Drive> allDrives() {
    filled = false;
    for (Unit unit : units) {
      unit.medium.revive();
      unit.excused = unit.corrupt;
      // Its label may still call it a spare, and then it can go to another slot.
      unit.slot = unit.promoted ? SPARE : unit.slot;
    }
    return new ArrayList<>(units.stream().map(unit -> unit.drive).toList());
  }

  List<Drive> drivesAtStart() {
    List<Drive> listed = allDrives();
    if (inOutage) {
      return listed;
    }
    int absent = (unreliable & random.nextInt() & random.nextInt()) | keptAway;
    for (int tries = random.nextInt(6) - 3; tries > 0; tries--) {
      int slot = random.nextInt(slotCount);
      if (risk(slot)) {
        absent |= 1 << slot;
        count.accept(Event.MEMBER_REMOVED);
      }
    }
    for (Unit unit : units) {
      if (unit.slot >= 0 && (absent >>> unit.slot & 1) != 0) {
        unit.scrubbing = false;
        listed.remove(unit.drive);
      }
    }
    Unit doomed = anyUnit();
    if (random.nextInt(16) == 0 && doomed.slot >= 0 && risk(doomed.slot)) {
      kill(doomed, random.nextInt(100));
    }
    Collections.shuffle(listed, random);
    return listed;
  }

  private Unit anyUnit() {
    return units.get(random.nextInt(units.size()));
  }

  private Unit unitOf(ArrayStatus.Member member) {
    return units.stream().filter(unit -> unit.drive.path().equals(member.path())).findAny().get();
  }

  /** Holds the array to the invariants, and learns from it which slots are reliable again. */
  void observe() {
    if (inOutage) {
      return;
    }
    // First, since on threads the array can fail a drive that has recovered a moment later.
    List<Unit> ailing = units.stream().filter(unit -> unit.medium.isAiling()).toList();
    ArrayStatus status = rig.volume.status();
    Upkeep upkeep = rig.volume.upkeep();
    require(status.state() != ArrayStatus.State.FAILED && status.lostPages() == 0, status);
    int unsettled = 0;
    for (ArrayStatus.Member member : status.members()) {
      if (member.state() != MemberState.ACTIVE && member.slot() >= 0) {
        unsettled |= 1 << member.slot();
      }
      if (member.path() != null) {
        observe(member, unitOf(member), upkeep);
      }
    }
    for (ArrayStatus.Member member : status.members().subList(0, slotCount)) {
      boolean inService = member.state() == MemberState.ACTIVE;
      require(
          inService
              || member.state() == MemberState.REBUILDING
              || (unreliable >>> member.slot() & 1) != 0,
          member + " was failed without cause");
      if ((unsettled >>> member.slot() & 1) == 0
          && !rig.volume.isReadOnly()
          && !ailing.contains(unitOf(member))) {
        settle(unitOf(member));
      }
    }
  }

  private void observe(ArrayStatus.Member member, Unit unit, Upkeep upkeep) {
    require(member.readErrors() == 0 || unit.excused, List.of(member, upkeep.events()));
    if (unit.slot < 0 && member.slot() >= 0) {
      unit.promoted = true;
      unit.slot = member.slot();
    }
    if (unit.promoted && member.state() == MemberState.ACTIVE) {
      count.accept(Event.SPARE_USED);
      unit.promoted = false;
    }
    unit.scrubbing &= member.state() == MemberState.ACTIVE;
    if (unit.scrubbing && upkeep.scrub() == null && !rig.volume.isReadOnly()) {
      count.accept(Event.MEMBER_SCRUBBED_CLEAN);
      unit.scrubbing = false;
      unit.corrupt = upkeep.lastScrub().unrepairedPages() > 0;
      // A scrub reads no free space, and a bad sector just past the log's end is one fault more
      // than the level tolerates. As noise, a needed page that the scrub missed is still found out.
      unit.medium.exchangeBadSectorsForNoise();
    }
  }

  private void settle(Unit holder) {
    if (holder.corrupt) {
      return;
    }
    if (!holder.original) {
      count.accept(Event.MEMBER_REPLACED);
    } else if ((unreliable >>> holder.slot & 1) != 0) {
      count.accept(Event.MEMBER_RETURNED);
    }
    holder.original = true;
    unreliable &= ~(1 << holder.slot);
    for (Unit other : List.copyOf(units)) {
      if (other != holder && other.slot == holder.slot && !isHeld(other)) {
        units.removeIf(unit -> unit.slot == RETIRED && !isHeld(unit));
        // An unfinished replacement would go on when it is listed.
        if (other.original) {
          other.slot = RETIRED;
        } else {
          units.remove(other);
        }
      }
    }
  }

  private boolean isHeld(Unit unit) {
    return rig.volume.drivesInUse().contains(unit.drive.path());
  }

  /** Does one thing to a drive, or gives one order. */
  void strike() {
    observe();
    Unit unit = anyUnit();
    int slot = unit.slot;
    if (slot < 0) {
      return;
    }
    int dice = random.nextInt(24);
    if (dice < 9) {
      if (risk(slot)) {
        harm(unit, dice);
      }
    } else if (dice < 12) {
      replace(unreliable == 0 ? slot : Integer.numberOfTrailingZeros(unreliable));
    } else if (dice < 18) {
      units.stream().filter(u -> u.slot >= 0 && u.original).toList().forEach(this::bringBack);
    } else if (dice < 22
        && (dice == 18 || units.stream().anyMatch(u -> u.corrupt && !u.scrubbing))) {
      scrub();
    } else if (dice == 22 && units.stream().noneMatch(other -> other.slot == SPARE)) {
      Unit spare = add(rig.addDrive(), SPARE);
      if (!order(() -> rig.volume.addSpare(spare.drive, false), null) && !isHeld(spare)) {
        units.remove(spare);
      }
    } else if (dice >= 22 && !unit.original) {
      var _ = order(() -> rig.volume.release(unit.drive.path()), Event.REBUILD_CALLED_OFF);
    }
  }

  private void harm(Unit unit, int dice) {
    unit.scrubbing = false;
    unit.excused = true;
    switch (dice) {
      case 0, 1 -> kill(unit, random.nextInt(4));
      case 2, 3 -> {
        unit.medium.hang(random.nextInt(100, 5000));
        count.accept(Event.MEMBER_HUNG);
      }
      case 4 -> {
        unit.medium.crawl(random.nextInt(100, 1200), random.nextInt(100, 8000));
        count.accept(Event.MEMBER_CRAWLED);
      }
      case 5 -> {
        var _ = order(() -> rig.volume.fail(unit.slot), Event.MEMBER_FAILED_BY_ORDER);
      }
      default -> corrupt(unit);
    }
  }

  private void kill(Unit unit, int requestsToLive) {
    unit.scrubbing = false;
    unit.excused = true;
    unit.medium.dieAfter(requestsToLive);
    count.accept(Event.MEMBER_DIED);
  }

  /** A few pages, a stretch or everything, labels too, becomes noise or unreadable. */
  private void corrupt(Unit unit) {
    int pageCount = unit.medium.store.pageCount();
    int length = new int[] {1, 8, 100, pageCount}[random.nextInt(4)];
    unit.medium.spoil(random.nextInt(pageCount - length + 1), length, random.nextInt(3) == 0);
    unit.corrupt = true;
    count.accept(Event.MEMBER_CORRUPTED);
  }

  private void replace(int slot) {
    if (rig.volume.upkeep().rebuilds().stream().noneMatch(rebuild -> rebuild.slot() == slot)) {
      units.removeIf(
          unit -> unit.slot == slot && !unit.original && !isHeld(unit) && isActive(slot));
      Unit blank = add(rig.addDrive(), slot);
      var _ = order(() -> rig.volume.replace(slot, blank.drive, false), null);
    }
  }

  private boolean isActive(int slot) {
    return rig.volume.status().members().get(slot).state() == MemberState.ACTIVE;
  }

  private void bringBack(Unit unit) {
    MemberState state = rig.volume.status().members().get(unit.slot).state();
    if (state == MemberState.ACTIVE || (state == MemberState.REBUILDING && isHeld(unit))) {
      return;
    }
    unit.medium.revive();
    var _ =
        order(
            () -> {
              if (isHeld(unit)) {
                rig.volume.release(unit.drive.path());
                rig.volume.replace(unit.slot, unit.drive, false);
              } else {
                rig.volume.readmit(unit.drive);
              }
            },
            Event.MEMBER_READMITTED);
  }

  private void scrub() {
    if (order(rig.volume::scrub, null)) {
      for (ArrayStatus.Member member : rig.volume.status().members()) {
        if (member.state() == MemberState.ACTIVE) {
          unitOf(member).scrubbing = unitOf(member).corrupt;
        }
      }
    }
  }

  /** An order may be refused, as when a drive still hangs or the members are full. */
  private boolean order(Order order, Event onSuccess) {
    try {
      order.give();
    } catch (IOException _) {
      return false;
    }
    if (onSuccess != null) {
      count.accept(onSuccess);
    }
    return true;
  }

  void fillADrive() {
    anyUnit().medium.full = true;
    filled = true;
    count.accept(Event.OUT_OF_SPACE);
  }

  void makeRoom() {
    rig.drives.forEach(drive -> drive.full = false);
  }

  void makeRoomAndAwaitIt() {
    makeRoom();
    // A write that found no space is not heard of until the other members have answered too.
    rig.world.runUntil(() -> !filled || noneIsSlow());
    rig.world.runFor(500);
    rig.world.runUntil(() -> rig.volume.status().problem() == null);
  }

  boolean noneIsAiling() {
    return rig.media().noneMatch(SimulatedDrive::isAiling);
  }

  boolean noneIsSlow() {
    return rig.media().noneMatch(SimulatedDrive::isSlow);
  }

  /**
   * Once the mishaps stop, an array that is open with {@link #allDrives} must become whole. Its
   * next start is then without as many members as it may lose.
   */
  void end() throws IOException {
    mendAll();
    Upkeep.ScrubResult second = rig.scrub();
    require(second.repairedPages() + second.unrepairedPages() + second.lostPages() == 0, second);
    rig.cutPower();
    loseAllThatMayBeLost();
  }

  /** Brings every slot into service, and scrubs. */
  private void mendAll() throws IOException {
    rig.awaitRebuilds();
    rig.world.runFor(500);
    rig.awaitRebuilds();
    for (int slot = 0; slot < slotCount; slot++) {
      if (!isActive(slot)) {
        rig.volume.replace(slot, add(rig.addDrive(), slot).drive, false);
        rig.awaitRebuilds();
      }
    }
    observe();
    scrubToTheEnd();
    if (unreliable != 0) {
      // It may have resumed one that still counts the repairs for which there was no space.
      scrubToTheEnd();
    }
    require(
        unreliable == 0 && rig.volume.status().state() == ArrayStatus.State.HEALTHY,
        rig.volume.status());
  }

  private void scrubToTheEnd() {
    scrub();
    rig.world.runUntil(() -> rig.volume.upkeep().scrub() == null);
    observe();
  }

  private void loseAllThatMayBeLost() {
    for (int tries = 0; tries < 2 * slotCount; tries++) {
      int slot = random.nextInt(slotCount);
      keptAway |= risk(slot) ? 1 << slot : 0;
    }
  }
}
