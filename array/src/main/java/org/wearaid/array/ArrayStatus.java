package org.wearaid.array;

import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.wearaid.erasure.Level;

/**
 * An open array at one moment. Counters run from its creation; a crash loses the latest counts.
 *
 * @param failuresTolerated how many more members may be lost, in the worst case
 * @param problem why writes fail at the moment, or null
 * @param lostPages the pages of the volume that are known to give errors
 * @param members one for each slot, in order; then the other drive of each slot that has two during
 *     a rebuild; then the spares
 * @param ignored for each listed drive that is not used, a line with its path and the reason
 */
public record ArrayStatus(
    String name,
    UUID id,
    Level level,
    State state,
    int failuresTolerated,
    @Nullable String problem,
    long sizeBytes,
    long liveBytes,
    long userBytesWritten,
    long cleanerBytesWritten,
    long lostPages,
    double reserve,
    List<Member> members,
    List<String> ignored) {

  /** The health of the array. */
  public enum State {
    HEALTHY,
    DEGRADED,
    FAILED,
    /** Degraded, with a lost slot on its way back. */
    REBUILDING
  }

  /** The health of a member. */
  public enum MemberState {
    ACTIVE,
    MISSING,
    FAILED,
    REBUILDING,
    SPARE
  }

  /**
   * One drive of the array.
   *
   * @param slot -1 for a spare
   * @param path null while the member is missing
   * @param readErrors reads that failed or returned wrong bytes since the array was opened
   */
  public record Member(
      int slot,
      @Nullable String path,
      MemberState state,
      long bytesWritten,
      long repairedPages,
      long readErrors) {}
}
