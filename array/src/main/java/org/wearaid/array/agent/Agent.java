package org.wearaid.array.agent;

/** Background work, done a bounded step at a time under the loop's lock. */
public interface Agent {
  /** Does one step without waiting, and returns how much it did: 0 if it can only wait. */
  int step();
}
