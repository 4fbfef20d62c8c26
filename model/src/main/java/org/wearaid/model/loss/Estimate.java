package org.wearaid.model.loss;

/** A figure with its 95% confidence interval. */
public record Estimate(double value, double low, double high) {
  private static final double Z = 1.959964;

  /** Wilson's interval, which also holds when nothing or everything was hit. */
  static Estimate ofShare(long hits, long trials) {
    double centre = (hits + Z * Z / 2) / (trials + Z * Z);
    double half =
        Z * Math.sqrt((double) hits * (trials - hits) / trials + Z * Z / 4) / (trials + Z * Z);
    return new Estimate(
        (double) hits / trials, hits == 0 ? 0 : centre - half, hits == trials ? 1 : centre + half);
  }

  /**
   * The normal interval of a mean, which is too narrow when few missions lose anything. If none
   * does, nothing bounds the mean from above, and {@code high} is NaN.
   */
  static Estimate ofMean(double sum, double sumOfSquares, long trials) {
    double mean = sum / trials;
    double variance = Math.max(0, sumOfSquares - sum * mean) / (trials - 1);
    double half = Z * Math.sqrt(variance / trials);
    return new Estimate(mean, Math.max(0, mean - half), sum == 0 ? Double.NaN : mean + half);
  }
}
