package org.wearaid.array;

import java.io.IOException;
import java.util.List;
import org.wearaid.array.ArrayStatus.MemberState;
import org.wearaid.array.ArrayStatus.State;
import org.wearaid.array.format.ArraySpec;
import org.wearaid.array.format.LogState;
import org.wearaid.array.format.Page;
import org.wearaid.array.format.Seat;
import org.wearaid.array.log.Log;
import org.wearaid.array.member.Member;
import org.wearaid.array.member.Roster;

/** Gathers an array's status, under the loop's lock. */
final class StatusReport {
  private StatusReport() {}

  static ArrayStatus of(Log log, List<String> ignored) {
    ArraySpec spec = log.stripes().spec();
    Roster roster = log.stripes().roster();
    LogState counters = log.state();
    IOException problem = log.problem();
    State state = roster.lostSlots() == 0 ? State.HEALTHY : State.DEGRADED;
    return new ArrayStatus(
        spec.name(),
        spec.id(),
        spec.layout().code().level(),
        roster.failure() == null ? state : State.FAILED,
        roster.failure() == null ? spec.layout().tolerance(roster.lostSlots()) : 0,
        problem == null ? null : problem.getMessage(),
        spec.sizeBytes(),
        log.map().livePages() * Page.BYTES,
        counters.userBytesWritten(),
        counters.cleanerBytesWritten(),
        log.map().lostPages(),
        spec.reserve(),
        roster.members().stream().map(StatusReport::of).toList(),
        ignored);
  }

  private static ArrayStatus.Member of(Member member) {
    Seat seat = member.seat();
    MemberState out = member.path() == null ? MemberState.MISSING : MemberState.FAILED;
    return new ArrayStatus.Member(
        member.slot(),
        member.path(),
        seat.active() ? MemberState.ACTIVE : out,
        seat.bytesWritten(),
        seat.repairedPages(),
        member.readErrors());
  }
}
