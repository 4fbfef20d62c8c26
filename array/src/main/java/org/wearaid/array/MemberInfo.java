package org.wearaid.array;

import java.time.Instant;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.wearaid.erasure.Level;

/**
 * What one member's label says.
 *
 * @param clean whether the array was stopped cleanly when the label was written
 * @param intactLabels how many of the member's four label copies are readable
 * @param minimumMemberBytes the smallest drive that can take a member's place
 */
public record MemberInfo(
    int formatVersion,
    String name,
    UUID arrayId,
    Level level,
    int slot,
    UUID memberId,
    long generation,
    boolean clean,
    int intactLabels,
    Instant created,
    Instant updated,
    long sizeBytes,
    double reserve,
    long minimumMemberBytes,
    long columnBytes,
    int segmentCount,
    long durableSequence,
    long checkpointSequence,
    List<Slot> roster,
    Role role) {

  /** What a drive is to its array. */
  public enum Role {
    MEMBER,
    REBUILDING,
    /** Its slot means nothing. */
    SPARE,
    /** The name and id are the array's; all else describes the cache. */
    CACHE
  }

  /** That of a member. */
  public MemberInfo(
      int formatVersion,
      String name,
      UUID arrayId,
      Level level,
      int slot,
      UUID memberId,
      long generation,
      boolean clean,
      int intactLabels,
      Instant created,
      Instant updated,
      long sizeBytes,
      double reserve,
      long minimumMemberBytes,
      long columnBytes,
      int segmentCount,
      long durableSequence,
      long checkpointSequence,
      List<Slot> roster) {
    this(
        formatVersion,
        name,
        arrayId,
        level,
        slot,
        memberId,
        generation,
        clean,
        intactLabels,
        created,
        updated,
        sizeBytes,
        reserve,
        minimumMemberBytes,
        columnBytes,
        segmentCount,
        durableSequence,
        checkpointSequence,
        roster,
        Role.MEMBER);
  }

  /**
   * One slot of the roster.
   *
   * @param droppedAtSequence the last sequence that the member is known to hold; null if active
   */
  public record Slot(int slot, UUID memberId, @Nullable Long droppedAtSequence) {}
}
