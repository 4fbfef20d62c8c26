package org.wearaid.model.mttdl;

/** Where an array puts a write. */
public enum Placement {
  /** Over the old data, as classic RAID does. The drives do the cleaning. */
  IN_PLACE,
  /** At the end of a log, in whole stripes, as wearaid does. The array does the cleaning. */
  LOG;

  public String word() {
    return this == LOG ? "log" : "in-place";
  }
}
