package org.wearaid.model.loss;

import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;

/**
 * How many bad blocks the drives have that have any. The field data gives a few points of this
 * distribution, and the rest is FITTED to pass through them. Immutable.
 *
 * <p>Below {@link #RUIN_BLOCKS} the logarithm of the count is linear in the rank between points.
 * Above, the count is exponential, with the mean that makes the whole mean that of Table VII.
 */
final class BlockCounts {
  /**
   * The first count above 5% of a chip's 16,384 blocks. Table VIII says "of all blocks", but 5% of
   * a drive's would alone exceed the means of three models in Table VII.
   */
  static final int RUIN_BLOCKS = 820;

  /** FITTED: the share of drives that reach the median count. */
  private static final double AT_MEDIAN = 0.55;

  /** FITTED: of the drives with at least 2, 3 or 4 bad blocks, the share that gets one more. */
  private static final double ONE_MORE = 0.82;

  private static final int MEAN_STEPS = 20_000;

  /** A count, by the share of drives that reach it. */
  private final TreeMap<Double, Double> points = new TreeMap<>();

  private final double ruinedShare;
  private final double meanExcess;

  /** {@code ruinedShare} of the drives with bad blocks reach {@link #RUIN_BLOCKS}. */
  BlockCounts(FieldModel model, double ruinedShare) {
    this.ruinedShare = ruinedShare;
    points.put(1.0, 1.0);
    for (int blocks = 2; blocks <= 5; blocks++) {
      double reaching = AT_MEDIAN * StrictMath.pow(ONE_MORE, blocks - model.medianBlocks());
      points.put(reaching, (double) blocks);
      points.put(reaching / 2, model.medianAfter(blocks) + 0.5);
    }
    points.put(ruinedShare, (double) RUIN_BLOCKS);
    double sum = 0;
    for (int step = 0; step < MEAN_STEPS; step++) {
      sum += sound((step + 0.5) / MEAN_STEPS);
    }
    double soundPart = (1 - ruinedShare) * sum / MEAN_STEPS;
    meanExcess = (model.meanBlocks() - soundPart) / ruinedShare - RUIN_BLOCKS;
  }

  /** The count at a rank, from 0 up to but not including 1, of the drives below the limit. */
  int sound(double rank) {
    double reaching = Math.max(1 - rank * (1 - ruinedShare), Math.nextUp(ruinedShare));
    Map.Entry<Double, Double> fewer = Objects.requireNonNull(points.ceilingEntry(reaching));
    Map.Entry<Double, Double> more = Objects.requireNonNull(points.lowerEntry(reaching));
    double way = (fewer.getKey() - reaching) / (fewer.getKey() - more.getKey());
    double count = fewer.getValue() * StrictMath.pow(more.getValue() / fewer.getValue(), way);
    return Math.min(RUIN_BLOCKS - 1, (int) count);
  }

  /** Likewise of those above it. */
  int ruined(double rank) {
    return RUIN_BLOCKS + (int) Math.round(-meanExcess * StrictMath.log1p(-rank));
  }
}
