package org.wearaid.array.format;

/** The streams of the log. Each appends to a segment of its own. */
public enum StreamKind {
  /** Writes, trims and zeroes. */
  USER(1),
  /** Pages that the cleaner moved. Shares its sequence numbers with {@link #USER}. */
  CLEANER(2),
  /** Checkpoints. Reached from the label, and never replayed. */
  METADATA(3);

  private final int stored;

  StreamKind(int stored) {
    this.stored = stored;
  }

  public byte stored() {
    return (byte) stored;
  }

  public static StreamKind fromStored(int stored) {
    for (StreamKind kind : values()) {
      if (kind.stored == stored) {
        return kind;
      }
    }
    throw new IllegalArgumentException("unknown stream " + stored);
  }
}
