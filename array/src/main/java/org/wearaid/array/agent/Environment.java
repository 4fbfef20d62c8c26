package org.wearaid.array.agent;

import java.security.SecureRandom;
import java.util.random.RandomGenerator;
import org.wearaid.block.Clock;
import org.wearaid.model.wear.WearGauge;

/**
 * All that an array takes from its surroundings, drives apart.
 *
 * @param random must be unpredictable to clients: its numbers tell records from user data
 * @param mapCacheBytes the memory that a map may take; 0 for what suits the machine
 */
public record Environment(
    Clock clock,
    RandomGenerator random,
    Driver driver,
    Buffers buffers,
    WearGauge gauge,
    long mapCacheBytes) {
  public Environment(
      Clock clock, RandomGenerator random, Driver driver, Buffers buffers, WearGauge gauge) {
    this(clock, random, driver, buffers, gauge, 0);
  }

  public static Environment system() {
    return new Environment(
        Clock.SYSTEM, new SecureRandom(), new ThreadDriver(), new Buffers(), WearGauge.NONE);
  }

  public Environment with(WearGauge other) {
    return new Environment(clock, random, driver, buffers, other, mapCacheBytes);
  }

  public Environment withMapCache(long bytes) {
    return new Environment(clock, random, driver, buffers, gauge, bytes);
  }

  /** For a second array beside this one. */
  public Environment fork() {
    return new Environment(clock, random, driver.fork(), buffers, gauge, mapCacheBytes);
  }
}
