package org.wearaid.array.retention;

/** What is to be done with a segment, from the least to the most. */
enum Need {
  NOTHING,
  VERTICAL_PARITY,
  /** To be written anew for its age. */
  REFRESH,
  /** To be written anew for its unreadable pages. */
  REWRITE;

  Need or(Need other) {
    return compareTo(other) >= 0 ? this : other;
  }
}
