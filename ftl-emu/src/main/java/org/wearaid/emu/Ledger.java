package org.wearaid.emu;

import java.io.IOException;
import java.time.Duration;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A drive's counters, age and fate. Owned by whoever owns the {@link Ftl}. */
final class Ledger {
  static final long DAY_MILLIS = Duration.ofDays(1).toMillis();

  /** A million years: sums of ages cannot overflow. */
  static final long MAX_AGE_MILLIS = 365_000_000 * DAY_MILLIS;

  private final long[] counts = new long[Counter.SLOTS];
  private long ageMillis;
  private boolean dead;

  Ledger() {}

  Ledger(DriveInfo saved) {
    saved.counters().forEach(this::add);
    ageMillis = saved.age().toMillis();
    dead = saved.dead();
  }

  /** The length of a time by which a drive is to age. */
  static long millisOf(Duration time) {
    if (time.isNegative() || time.toSeconds() > MAX_AGE_MILLIS / 1000) {
      throw new IllegalArgumentException("a drive can age by 0 to a million years");
    }
    return time.toMillis();
  }

  void add(Counter counter, long amount) {
    counts[counter.slot] += amount;
  }

  long get(Counter counter) {
    return counts[counter.slot];
  }

  Map<Counter, Long> counters() {
    return Stream.of(Counter.values()).collect(Collectors.toMap(counter -> counter, this::get));
  }

  long ageMillis() {
    return ageMillis;
  }

  /** Never goes back. */
  void ageTo(long millis) {
    ageMillis = Math.clamp(millis, ageMillis, MAX_AGE_MILLIS);
  }

  boolean isDead() {
    return dead;
  }

  void die() {
    dead = true;
  }

  void checkAlive() throws IOException {
    if (dead) {
      throw new IOException("the emulated SSD is dead: it ran out of spare blocks; replace it");
    }
  }
}
