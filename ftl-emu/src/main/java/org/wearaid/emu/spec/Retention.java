package org.wearaid.emu.spec;

/** What a drive does for data that reaches the end of its safe period. */
public enum Retention {
  /** Nothing: old data fades. */
  NONE,
  /** Rewrites it. */
  SCRUB,
  /** Gives its blocks vertical parity, and rewrites it only when the extended period ends. */
  INCREMENTAL
}
