package org.wearaid.model.error;

/** A raw bit error rate as a function of P/E cycles c: {@code scale * c^power * e^(growth * c)}. */
public record WearCurve(double scale, double power, double growth) {
  /** No errors at any wear. */
  public static final WearCurve ZERO = new WearCurve(0, 0, 0);

  public WearCurve {
    if (!(scale >= 0 && power >= 0 && growth >= 0 && Double.isFinite(scale + power + growth))) {
      throw new IllegalArgumentException("a wear curve's terms must be finite and not negative");
    }
  }

  /** The rate, at most 1. Strict arithmetic, so that a seed gives the same errors everywhere. */
  public double at(double cycles) {
    if (scale == 0) {
      return 0;
    }
    return Math.min(1, scale * StrictMath.pow(cycles, power) * StrictMath.exp(growth * cycles));
  }

  WearCurve accelerated(double factor) {
    return new WearCurve(scale * StrictMath.pow(factor, power), power, growth * factor);
  }
}
