package org.wearaid.array.format;

/**
 * What a label says of the log.
 *
 * @param clean whether the log ends at {@code durableSequence}
 */
public record LogState(
    boolean clean,
    long durableSequence,
    Checkpoint checkpoint,
    Epochs epochs,
    long userBytesWritten,
    long cleanerBytesWritten) {}
