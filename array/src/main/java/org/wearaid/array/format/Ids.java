package org.wearaid.array.format;

import java.util.UUID;
import java.util.random.RandomGenerator;

/** The ids of arrays and members. */
public final class Ids {
  private Ids() {}

  /** A version 4 UUID. */
  public static UUID draw(RandomGenerator random) {
    return new UUID(
        (random.nextLong() & ~0xf000L) | 0x4000L, (random.nextLong() >>> 2) | Long.MIN_VALUE);
  }
}
