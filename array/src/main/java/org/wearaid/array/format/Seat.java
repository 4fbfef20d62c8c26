package org.wearaid.array.format;

import java.util.UUID;

/**
 * One slot of a label's roster.
 *
 * @param joinedGeneration the first label generation since which the member has been active
 * @param droppedAtSequence for a member that is not active, the last sequence it is known to hold
 */
public record Seat(
    UUID memberId,
    boolean active,
    long joinedGeneration,
    long droppedAtSequence,
    long bytesWritten,
    long repairedPages) {}
