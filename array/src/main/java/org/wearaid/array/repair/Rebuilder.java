package org.wearaid.array.repair;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.wearaid.array.agent.Agent;
import org.wearaid.array.agent.Futures;
import org.wearaid.array.agent.Loop;
import org.wearaid.array.format.Holding;
import org.wearaid.array.format.Standby;
import org.wearaid.array.member.LabelKeeper;
import org.wearaid.array.member.Member;
import org.wearaid.array.member.Outage;
import org.wearaid.array.member.Roster;
import org.wearaid.array.member.Watchdog;

/**
 * Looks after the drives that are not in service: gives each slot one rebuild at a time, a
 * returning member first, and each lost slot a spare. Owned by the loop's lock.
 */
public final class Rebuilder implements Agent {
  /** Members that fail together are seldom noticed together, nor do they come back together. */
  private static final long DROPPED_BEFORE_OUTAGE_NANOS = 10_000_000_000L;

  private static final long RETURN_AFTER_OUTAGE_NANOS = 2_000_000_000L;

  private final Workshop shop;
  private final Roster roster;
  private final LabelKeeper labels;
  private final Throttle throttle;
  private final Watchdog watchdog;
  private final Runnable onJoin;
  private final List<Rebuild> rebuilds = new ArrayList<>();

  /** Drives that are done with, but for the erasing of their labels. */
  private final Set<Member> leaving = new HashSet<>();

  private final Set<Rebuild> dismissed = new HashSet<>();
  private boolean stopping;
  private long outageFailuresSeen;

  Rebuilder(
      Workshop shop, LabelKeeper labels, Throttle throttle, Watchdog watchdog, Runnable onJoin) {
    this.shop = shop;
    this.roster = shop.roster();
    this.labels = labels;
    this.throttle = throttle;
    this.watchdog = watchdog;
    this.onJoin = onJoin;
  }

  /** The spares and the rebuilds that have not ended. */
  public List<Rebuild> all() {
    return rebuilds.stream().filter(rebuild -> rebuild.phase() != Rebuild.Phase.ENDED).toList();
  }

  /** Every drive that it may still send a request to. */
  public Stream<Member> drives() {
    return Stream.concat(
        rebuilds.stream()
            .flatMap(r -> Stream.concat(Stream.of(r.member()), Stream.ofNullable(r.replaced()))),
        leaving.stream());
  }

  public boolean isRebuilding() {
    for (Rebuild rebuild : rebuilds) {
      if (!rebuild.isSpare()) {
        return true;
      }
    }
    return false;
  }

  /**
   * Takes on a drive. A returning member must be in its seat.
   *
   * @param foreign whether it may bear labels of another life
   */
  public Rebuild add(Member member, Standby standby, boolean foreign) {
    Rebuild rebuild = new Rebuild(shop, labels, throttle, member, standby, foreign);
    rebuilds.add(rebuild);
    if (rebuild.isReturning()) {
      shop.events().news(member + " is back, and is given what it missed");
    } else {
      watchdog.watch(member.device());
      if (!rebuild.isSpare()) {
        String verb = standby.holding().equals(Holding.NOTHING) ? "started" : "resumed";
        shop.events().news("rebuild of " + member + " " + verb);
      }
    }
    return rebuild;
  }

  /** Whether a spare can be given a slot now. */
  public boolean isAtHand(Rebuild spare) {
    return spare.isSpare() && spare.isReady();
  }

  /** Starts to rebuild a slot onto a spare that {@link #isAtHand}. */
  public Rebuild assign(Rebuild spare, int slot) {
    rebuilds.remove(spare);
    Standby standby = new Standby(roster.member(slot).seat().memberId(), Holding.NOTHING);
    return add(spare.member().forSlot(slot), standby, false);
  }

  /** Whether it is too late to {@link #dismiss} it. */
  public boolean isJoining(Rebuild rebuild) {
    return rebuild.phase() == Rebuild.Phase.JOINING;
  }

  /** Calls a rebuild off, or gives up a spare. Any drive but a returning member loses its label. */
  public void dismiss(Rebuild rebuild) {
    rebuild.abort(null);
    dismissed.add(rebuild);
  }

  void stop() {
    stopping = true;
  }

  boolean isIdle() {
    return leaving.isEmpty()
        && rebuilds.stream()
            .allMatch(rebuild -> rebuild.isIdle() && rebuild.phase() == Rebuild.Phase.WAITING);
  }

  @Override
  public int step() {
    int work = 0;
    for (int i = 0; i < rebuilds.size(); i++) {
      Rebuild rebuild = rebuilds.get(i);
      work += rebuild.step() + steer(rebuild);
      if (rebuild.phase() == Rebuild.Phase.ENDED && rebuild.isIdle()) {
        ended(rebuilds.remove(i));
        return work + 1;
      }
    }
    if (isHalted()) {
      return work;
    }
    if (outageFailuresSeen != roster.outage().failureCount()) {
      return work + takeBackAfterOutage();
    }
    return work + (rebuilds.isEmpty() ? 0 : useSpare());
  }

  /** Gives the members that were dropped around an outage one chance, before any spare is used. */
  private int takeBackAfterOutage() {
    Outage outage = roster.outage();
    if (outage.cause() != null
        || shop.clock().nanoTime() - outage.endNanos() < RETURN_AFTER_OUTAGE_NANOS) {
      return 0;
    }
    outageFailuresSeen = outage.failureCount();
    for (Member member : roster.droppedSince(outage.startNanos() - DROPPED_BEFORE_OUTAGE_NANOS)) {
      if (!member.device().isHung() && drives().noneMatch(other -> other == member)) {
        var _ =
            add(
                member,
                new Standby(member.id(), Holding.upTo(member.seat().droppedAtSequence())),
                false);
      }
    }
    return 1;
  }

  private boolean isHalted() {
    return stopping || roster.failure() != null;
  }

  private int steer(Rebuild rebuild) {
    if (rebuild.phase() == Rebuild.Phase.ENDED) {
      return 0;
    }
    if (!rebuild.isWanted()) {
      shop.events().news(rebuild.member() + " is not needed: another drive has its slot");
      dismiss(rebuild);
      return 1;
    }
    if (rebuild.isSpare()) {
      if (!isHalted()) {
        rebuild.audit();
      }
      return 0;
    }
    if (isHalted() || rivals(rebuild).anyMatch(other -> goesBefore(other, rebuild))) {
      rebuild.giveWay();
    } else if (rebuild.isReady()
        && rivals(rebuild).allMatch(other -> other.phase() == Rebuild.Phase.WAITING)) {
      rebuild.start();
      return 1;
    }
    return 0;
  }

  private Stream<Rebuild> rivals(Rebuild rebuild) {
    return rebuilds.stream()
        .filter(other -> other != rebuild && other.member().slot() == rebuild.member().slot());
  }

  private boolean goesBefore(Rebuild one, Rebuild other) {
    return one.isReturning() == other.isReturning()
        ? rebuilds.indexOf(one) < rebuilds.indexOf(other)
        : one.isReturning();
  }

  private int useSpare() {
    int unattended = roster.lostSlots();
    for (Rebuild rebuild : rebuilds) {
      unattended &= rebuild.isSpare() ? -1 : ~(1 << rebuild.member().slot());
    }
    for (Rebuild spare : rebuilds) {
      if (unattended != 0 && isAtHand(spare)) {
        var _ = assign(spare, Integer.numberOfTrailingZeros(unattended));
        return 1;
      }
    }
    return 0;
  }

  private void ended(Rebuild rebuild) {
    Member member = rebuild.member();
    IOException failure = rebuild.failure();
    boolean inService = failure == null && roster.isActive(member);
    if (inService) {
      shop.events().news(member + " is in service");
      onJoin.run();
    } else if (failure != null) {
      String fate = roster.isSeated(member) ? " stays out of service: " : " is given up: ";
      shop.events().trouble(member + fate + failure.getMessage());
    }
    leave(member, dismissed.remove(rebuild));
    Member old = rebuild.replaced();
    if (old != null && old.path() != null && !roster.isSeated(old)) {
      // With its label a mirror's old half would open by itself, and serve stale data.
      boolean erases = inService && old.seat().active() && shop.log().map().lost().count() == 0;
      shop.events().news(old.path() + " is no longer a member, and can be removed");
      leave(old, erases);
    }
  }

  private void leave(Member member, boolean erases) {
    if (roster.isSeated(member)) {
      return;
    }
    if (erases) {
      erase(member);
    } else {
      watchdog.letGo(member.device());
    }
  }

  private void erase(Member member) {
    leaving.add(member);
    watchdog.watch(member.device());
    Consumer<Optional<IOException>> erased =
        failure -> {
          leaving.remove(member);
          watchdog.letGo(member.device());
          failure.ifPresent(
              e -> shop.events().trouble(member.path() + " keeps its label: " + e.getMessage()));
        };
    Loop loop = shop.loop();
    loop.defer(() -> Futures.onLoop(loop, shop.eraseLabels(member), erased));
  }
}
