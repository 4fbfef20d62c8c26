package org.wearaid.block;

/** What a device knows about an extent without reading it. */
public enum Allocation {
  /** May hold anything. */
  DATA,
  /** Reads as zeroes, and was asked to stay allocated. */
  ZERO,
  /** Unmapped, and reads as zeroes. */
  HOLE
}
