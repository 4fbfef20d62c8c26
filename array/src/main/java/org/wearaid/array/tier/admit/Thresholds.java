package org.wearaid.array.tier.admit;

/** For read misses and for write misses, in the terms of an {@link AdmitPolicy}. */
public record Thresholds(double read, double write) {
  public static Thresholds both(double threshold) {
    return new Thresholds(threshold, threshold);
  }
}
