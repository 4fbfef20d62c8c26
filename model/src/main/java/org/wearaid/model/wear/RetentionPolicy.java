package org.wearaid.model.wear;

/** What an array does about data that has rested for long on worn flash. */
public enum RetentionPolicy {
  NONE,
  /** Rewrites a segment when its safe period ends. */
  SCRUB,
  /** Gives it vertical parity then, and rewrites it when the extended safe period ends. */
  INCREMENTAL,
  /** As incremental, but the parity is written as soon as the segment is sealed. */
  IMMEDIATE
}
