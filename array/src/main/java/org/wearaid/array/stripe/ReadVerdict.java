package org.wearaid.array.stripe;

/** What a {@link ReadProbe} makes of one try at something that redundancy did not restore. */
public enum ReadVerdict {
  FOUND,

  /**
   * The members answer nearby, and in the same way each time, so the fault lies with these cells.
   */
  DAMAGED,

  /** A member fails all around it, but steadily answers farther away. */
  REGION_UNREADABLE,

  /** A member does not answer, or answers only now and then. Nothing is known to be damaged. */
  UNANSWERED;

  /** Whether it is to be listed as lost, which a later read may undo. */
  public boolean isDamage() {
    return this == DAMAGED || this == REGION_UNREADABLE;
  }

  /** The one that is further from allowing anything to be given up. */
  public ReadVerdict or(ReadVerdict other) {
    return compareTo(other) >= 0 ? this : other;
  }
}
