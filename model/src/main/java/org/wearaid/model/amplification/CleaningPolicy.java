package org.wearaid.model.amplification;

/** Which block a drive cleans next. */
public enum CleaningPolicy {
  /** The one with the fewest live pages. */
  GREEDY,
  /** The one written longest ago. */
  FIFO
}
