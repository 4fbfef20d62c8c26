package org.wearaid.emu.spec;

/** Whether hot and cold data have write frontiers of their own, and how they share extra flash. */
public enum Separation {
  /** One frontier for all data. */
  OFF,
  /** Each area keeps to the share that would be best without refresh. */
  FIXED,
  /** Each area also gets what refresh leaves unused in the other. */
  TUNED
}
