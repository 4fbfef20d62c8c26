package org.wearaid.model.error;

import org.hipparchus.special.Beta;

/** Chances of independent trials, in forms that keep their digits however small they are. */
public final class Chance {
  private Chance() {}

  /** That at least one trial succeeds. */
  public static double anyOf(double trials, double chance) {
    return -Math.expm1(trials * Math.log1p(-chance));
  }

  /** The upper tail of the binomial distribution. */
  public static double moreThan(int count, int trials, double chance) {
    if (chance <= 0 || chance >= 1) {
      return Math.clamp(chance, 0, 1);
    }
    return Beta.regularizedBeta(chance, count + 1.0, trials - count);
  }
}
