package org.wearaid.array;

/**
 * The bytes that the array has written to its drives since it was opened, by cause.
 *
 * @param userBytes pages of clients; one that is overwritten while still in memory counts once
 * @param parityBytes parity, and the second copies of a mirror, whatever they protect
 * @param cleaningBytes pages that the cleaner moved, for space or for their age
 * @param metadataBytes records, summaries, checkpoints and labels
 * @param repairBytes cells that healing, scrubs, rebuilds and recovery wrote
 * @param verticalParityBytes vertical parity and its headers
 * @param dummyBytes writes whose only purpose is to wear a drive
 */
public record Traffic(
    long userBytes,
    long parityBytes,
    long cleaningBytes,
    long metadataBytes,
    long repairBytes,
    long verticalParityBytes,
    long dummyBytes) {

  public long totalBytes() {
    return userBytes
        + parityBytes
        + cleaningBytes
        + metadataBytes
        + repairBytes
        + verticalParityBytes
        + dummyBytes;
  }
}
