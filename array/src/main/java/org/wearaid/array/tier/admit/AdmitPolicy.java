package org.wearaid.array.tier.admit;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/** What a miss is judged by. All but the last are from section III of the mixed-array paper. */
public enum AdmitPolicy {
  /** Admits every miss, whatever the threshold. */
  LRU,
  /** Admits the misses of a request with the threshold as probability. */
  PROBABILITY,
  /** Admits the misses of a request of at most so many bytes. */
  SIZE,
  /** Admits a page that has missed so many times before, as far as a shadow cache remembers. */
  HOTNESS,
  /**
   * Probability, with reads and writes apart: a fill only costs wear, a cached write saves some.
   */
  SPLIT;

  private static final double KIB = 1024;

  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }

  /** The settings that sample caches try. The first admits everything. */
  List<Thresholds> candidates() {
    return switch (this) {
      case LRU -> alike(1, 1);
      case PROBABILITY -> alike(1, 1, 0.8, 0.6, 0.45, 0.3, 0.2, 0.1, 0.05, 0.02, 0.01);
      case SIZE -> alike(KIB, 4 * KIB * KIB, 1024, 512, 256, 128, 64, 32, 16, 8, 4);
      case HOTNESS -> alike(1, 0, 1, 2, 3, 4, 6, 8, 12, 16, 32);
      case SPLIT ->
          crossed(
              List.of(1.0, 0.5, 0.2, 0.08, 0.03, 0.01),
              List.of(1.0, 0.7, 0.5, 0.35, 0.2, 0.1, 0.03));
    };
  }

  private static List<Thresholds> alike(double unit, double... thresholds) {
    return Arrays.stream(thresholds).mapToObj(each -> Thresholds.both(each * unit)).toList();
  }

  private static List<Thresholds> crossed(List<Double> reads, List<Double> writes) {
    return reads.stream()
        .flatMap(read -> writes.stream().map(write -> new Thresholds(read, write)))
        .toList();
  }

  /** Throws {@link IllegalArgumentException} unless these mean something to this policy. */
  public void check(Thresholds thresholds) {
    double most = this == PROBABILITY || this == SPLIT ? 1 : Double.MAX_VALUE;
    for (double threshold : new double[] {thresholds.read(), thresholds.write()}) {
      if (!(threshold >= 0 && threshold <= most)) {
        throw new IllegalArgumentException(
            "a threshold of " + label() + " is " + (most == 1 ? "from 0 to 1" : "0 or more"));
      }
    }
  }
}
