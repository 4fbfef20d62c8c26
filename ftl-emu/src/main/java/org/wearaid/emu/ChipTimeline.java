package org.wearaid.emu;

import java.util.Arrays;

/**
 * When each chip will be idle. Chips work in parallel, each on one operation at a time, and a
 * request is over when its last operation is. Owned by whoever owns the {@link Ftl}.
 */
final class ChipTimeline {
  private final long[] idleAtNanos;
  private boolean timing;
  private long startNanos;
  private long endNanos;

  ChipTimeline(int chips) {
    idleAtNanos = new long[chips];
  }

  /** Charges the operations that follow to a request. Time counts from 0. */
  void begin(long nowNanos) {
    timing = true;
    startNanos = nowNanos;
    endNanos = nowNanos;
  }

  /** Operations outside a request take no time. */
  boolean isTiming() {
    return timing;
  }

  void occupy(int chip, int micros) {
    idleAtNanos[chip] = Math.max(idleAtNanos[chip], startNanos) + micros * 1000L;
    endNanos = Math.max(endNanos, idleAtNanos[chip]);
  }

  /** Returns when the request is over. */
  long end() {
    timing = false;
    return endNanos;
  }

  /** When the last chip is idle. */
  long idleAtNanos() {
    return Arrays.stream(idleAtNanos).max().orElseThrow();
  }
}
