package org.wearaid.model.wear;

/** Where a figure for a drive's wear comes from. */
public enum WearSource {
  EMULATOR,
  SMART,
  /** The array's own count of bytes, against an endurance that the operator gave. */
  COUNTED
}
