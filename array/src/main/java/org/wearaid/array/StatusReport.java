package org.wearaid.array;

import java.io.IOException;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.ArrayStatus.MemberState;
import org.wearaid.array.ArrayStatus.State;
import org.wearaid.array.format.ArraySpec;
import org.wearaid.array.format.LogState;
import org.wearaid.array.format.Page;
import org.wearaid.array.format.Seat;
import org.wearaid.array.log.Log;
import org.wearaid.array.member.Member;
import org.wearaid.array.member.Roster;
import org.wearaid.array.repair.Rebuild;
import org.wearaid.array.tier.Figures;

/** Gathers an array's status, under the loop's lock. */
final class StatusReport {
  private StatusReport() {}

  static ArrayStatus of(OpenArray array) {
    Log log = array.log();
    ArraySpec spec = log.stripes().spec();
    Roster roster = array.roster();
    LogState counters = log.state();
    Engine engine = array.engine();
    IOException problem = log.problem();
    problem = problem != null || engine == null ? problem : engine.changes().stalled();
    List<ArrayStatus.Member> members = members(roster, array.rebuilds());
    Set<@Nullable String> paths = new HashSet<>();
    members.forEach(member -> paths.add(member.path()));
    return new ArrayStatus(
        spec.name(),
        spec.id(),
        spec.layout().code().level(),
        state(roster, members.subList(0, roster.members().size())),
        hasFailed(roster) ? 0 : spec.layout().tolerance(roster.lostSlots()),
        problem == null ? null : problem.getMessage(),
        spec.sizeBytes(),
        log.map().livePages() * Page.BYTES,
        counters.userBytesWritten(),
        counters.cleanerBytesWritten(),
        log.map().lost().count(),
        spec.reserve(),
        members,
        array.ignored().stream()
            .filter(line -> paths.stream().noneMatch(path -> line.startsWith(path + ": ")))
            .toList());
  }

  private static boolean hasFailed(Roster roster) {
    return roster.failure() != null || roster.outage().cause() != null;
  }

  private static State state(Roster roster, List<ArrayStatus.Member> slots) {
    if (hasFailed(roster)) {
      return State.FAILED;
    }
    if (slots.stream().anyMatch(member -> member.state() == MemberState.REBUILDING)) {
      return State.REBUILDING;
    }
    return roster.lostSlots() == 0 ? State.HEALTHY : State.DEGRADED;
  }

  private static List<ArrayStatus.Member> members(Roster roster, List<Rebuild> rebuilds) {
    List<Member> rebuilding = rebuilding(rebuilds);
    return drives(roster, rebuilds).stream()
        .map(drive -> describe(drive, stateOf(drive, roster, rebuilding)))
        .toList();
  }

  private static List<Member> rebuilding(List<Rebuild> rebuilds) {
    return rebuilds.stream().filter(rebuild -> !rebuild.isSpare()).map(Rebuild::member).toList();
  }

  /** One for each slot, and then the others. */
  static Set<Member> drives(Roster roster, List<Rebuild> rebuilds) {
    List<Member> rebuilding = rebuilding(rebuilds);
    Set<Member> drives = new LinkedHashSet<>();
    for (Member seated : roster.members()) {
      boolean holdsSlot = roster.isActive(seated) || rebuilding.contains(seated);
      drives.add(
          rebuilding.stream()
              .filter(other -> !holdsSlot && other.slot() == seated.slot())
              .findFirst()
              .orElse(seated));
    }
    roster.members().stream().filter(member -> member.path() != null).forEach(drives::add);
    drives.addAll(rebuilding);
    rebuilds.forEach(rebuild -> drives.add(rebuild.member()));
    return drives;
  }

  private static MemberState stateOf(Member member, Roster roster, List<Member> rebuilding) {
    if (member.slot() == Member.NO_SLOT) {
      return MemberState.SPARE;
    }
    // A drive counts as in service only once every label says so.
    if (rebuilding.contains(member)) {
      return MemberState.REBUILDING;
    }
    if (roster.isActive(member)) {
      return MemberState.ACTIVE;
    }
    return member.path() == null ? MemberState.MISSING : MemberState.FAILED;
  }

  private static ArrayStatus.Member describe(Member member, MemberState state) {
    Seat seat = member.seat();
    return new ArrayStatus.Member(
        member.slot(),
        member.path(),
        state,
        seat.bytesWritten(),
        seat.repairedPages(),
        member.readErrors());
  }

  /** The main array's status as its cache changes it. Without a lock. */
  static ArrayStatus with(ArrayStatus main, OpenCache cache) {
    Figures figures = cache.tier().figures();
    ArrayStatus its = cache.volume().status();
    boolean hasFailed = figures.failure() != null;
    return new ArrayStatus(
        main.name(),
        main.id(),
        main.level(),
        hasFailed ? State.FAILED : main.state(),
        figures.isReliedOn()
            ? Math.min(main.failuresTolerated(), its.failuresTolerated())
            : main.failuresTolerated(),
        hasFailed ? figures.failure() : main.problem(),
        main.sizeBytes(),
        main.liveBytes() + figures.novelPages() * Page.BYTES,
        main.userBytesWritten(),
        main.cleanerBytesWritten(),
        main.lostPages(),
        main.reserve(),
        main.members(),
        Stream.concat(main.ignored().stream(), its.ignored().stream()).toList());
  }

  /** The status of an array that needs a cache, which tolerates so many failures. */
  static ArrayStatus limitedTo(int cacheTolerance, ArrayStatus main) {
    return new ArrayStatus(
        main.name(),
        main.id(),
        main.level(),
        main.state(),
        Math.min(main.failuresTolerated(), cacheTolerance),
        main.problem(),
        main.sizeBytes(),
        main.liveBytes(),
        main.userBytesWritten(),
        main.cleanerBytesWritten(),
        main.lostPages(),
        main.reserve(),
        main.members(),
        main.ignored());
  }
}
