package org.wearaid.model.amplification;

import org.hipparchus.analysis.solvers.BrentSolver;

/** The write amplification of cleaning in a page-mapped drive, under random writes of a page. */
public record CleaningCost(CleaningPolicy policy, int pagesPerBlock) {
  private static final double SHARE_TOLERANCE = 1e-5;

  public CleaningCost {
    if (pagesPerBlock < 1) {
      throw new IllegalArgumentException("a block needs at least one page");
    }
  }

  /** Uniform writes: Moon, Eqs. 3.5 and 3.13; Park, Eqs. 11 and 13. */
  public double uniform(double overprovision) {
    return mixed(overprovision, Skew.UNIFORM);
  }

  /** Hot and cold data in the same blocks: Moon, Eq. 3.14, whose 1/2·B means 1/(2B). */
  public double mixed(double overprovision, Skew skew) {
    if (!(overprovision > 0 && Double.isFinite(overprovision))) {
      throw new IllegalArgumentException(
          "cleaning needs over-provisioning above 0%, or it never frees a page");
    }
    double gain = policy == CleaningPolicy.GREEDY ? 1 + 0.5 / pagesPerBlock : 1;
    return Math.max(1, fifo((1 + overprovision) * gain, skew) / gain);
  }

  /** Hot and cold data apart, each with its best share of the extra flash: Park, Eq. 20. */
  public double separated(double overprovision, Skew skew) {
    return separated(overprovision, skew, bestHotShare(overprovision, skew));
  }

  /** The share of the extra flash for the hot area that makes Park's Eq. 20 least. */
  public double bestHotShare(double overprovision, Skew skew) {
    // The cost is convex in the share, so a ternary search finds its minimum.
    double low = 0;
    double high = 1;
    while (high - low > SHARE_TOLERANCE) {
      double third = (high - low) / 3;
      if (separated(overprovision, skew, low + third)
          <= separated(overprovision, skew, high - third)) {
        high -= third;
      } else {
        low += third;
      }
    }
    return (low + high) / 2;
  }

  private double separated(double overprovision, Skew skew, double hotShare) {
    return skew.hotWrites() * uniform(overprovision * hotShare / skew.hotData())
        + (1 - skew.hotWrites()) * uniform(overprovision * (1 - hotShare) / (1 - skew.hotData()));
  }

  /** Solves for the share of a cleaned block that is free, the inverse of the amplification. */
  private static double fifo(double flashPerData, Skew skew) {
    double hot = skew.hotWrites();
    double hotTurnover = flashPerData * hot / skew.hotData();
    double coldTurnover = flashPerData * (1 - hot) / (1 - skew.hotData());
    return 1
        / new BrentSolver(1e-14, 1e-18, 0)
            .solve(
                500,
                free ->
                    1
                        + free * hot / Math.expm1(-hotTurnover * free)
                        + free * (1 - hot) / Math.expm1(-coldTurnover * free),
                1e-18,
                1.001);
  }
}
