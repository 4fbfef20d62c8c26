package org.wearaid.block;

/** Receives consecutive extents, from one thread at a time. */
@FunctionalInterface
public interface ExtentSink {
  /** Takes the next extent, and returns whether it wants another. */
  boolean accept(long lengthBytes, Allocation allocation);
}
