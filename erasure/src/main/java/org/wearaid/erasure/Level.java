package org.wearaid.erasure;

/** The ways to protect a stripe. */
public enum Level {
  /** No redundancy. */
  STRIPE,
  /** Every data column has a copy. */
  MIRROR,
  /** One XOR parity in each row. */
  RAID5,
  /** P and Q parity in each row. */
  RAID6,
  /** PMDS(1,1): XOR parity in each row and one global parity cell in each stripe. */
  PMDS
}
