package org.wearaid.array.format;

/**
 * Which commits a drive that is out of service holds durably, of those that are still needed. Such
 * a statement never stops being true, so an old one is merely cautious.
 *
 * @param sequence it holds the data commits up to this one
 * @param segments in the segments with lower numbers, it holds them up to {@code laterSequence}
 */
public record Holding(long sequence, int segments, long laterSequence) {
  public static final Holding NOTHING = upTo(0);

  public static Holding upTo(long sequence) {
    return new Holding(sequence, 0, 0);
  }

  /** A metadata commit repeats the latest sequence, so it may be younger than its number says. */
  public boolean covers(int segment, boolean metadata, long commitSequence) {
    if (segment < segments) {
      return metadata ? commitSequence < laterSequence : commitSequence <= laterSequence;
    }
    return !metadata && commitSequence <= sequence;
  }

  /** With the segments below a number brought up to a durable sequence. */
  public Holding advancedTo(int segment, long durableSequence) {
    return segment < segments ? this : new Holding(sequence, segment, durableSequence);
  }
}
