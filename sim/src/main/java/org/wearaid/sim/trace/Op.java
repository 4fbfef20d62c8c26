package org.wearaid.sim.trace;

/** What a request asks for. */
public enum Op {
  READ,
  WRITE,
  TRIM
}
