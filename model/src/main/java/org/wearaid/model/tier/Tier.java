package org.wearaid.model.tier;

/**
 * The drives of the cache or of the storage, taken as one with perfect wear levelling.
 *
 * @param lifeUsed 0 when new, 1 when the rated cycles are spent
 * @param writeAmplification flash writes for each write to the tier
 */
public record Tier(
    double capacityBytes,
    double peCycles,
    double lifeUsed,
    double writeAmplification,
    double readMillis,
    double writeMillis) {
  /** Drives outlive their rating, and two that have done so must still be comparable. */
  private static final double LEAST_LIFE_LEFT = 1e-3;

  /** Throws {@link IllegalArgumentException} for values that no drive has. */
  public Tier {
    if (!(isPositive(capacityBytes) && isPositive(peCycles) && lifeUsed >= 0)) {
      throw new IllegalArgumentException("give each tier a size and P/E cycles above 0");
    }
    if (!(isPositive(writeAmplification) && isPositive(readMillis) && isPositive(writeMillis))) {
      throw new IllegalArgumentException("give latencies and write amplifications above 0");
    }
  }

  private static boolean isPositive(double value) {
    return value > 0 && Double.isFinite(value);
  }

  /** What can still be written to it: Eq. 13, with the amplification of Eq. 6. */
  double bytesLeft() {
    return capacityBytes * peCycles * Math.max(LEAST_LIFE_LEFT, 1 - lifeUsed) / writeAmplification;
  }
}
