package org.wearaid.array.format;

import java.util.UUID;
import java.util.random.RandomGenerator;

/**
 * One slot of a label's roster.
 *
 * @param joinedGeneration the first label generation since which the member has been active
 * @param droppedAtSequence for a member that is not active, the last sequence it is known to hold
 * @param barred whether the operator failed it, so that it does not come back by itself
 */
public record Seat(
    UUID memberId,
    boolean active,
    long joinedGeneration,
    long droppedAtSequence,
    long bytesWritten,
    long repairedPages,
    boolean barred) {

  /** The seat of a new member. */
  public static Seat draw(RandomGenerator random, boolean active) {
    return new Seat(Ids.draw(random), active, active ? 1 : 0, 0, 0, 0, false);
  }
}
