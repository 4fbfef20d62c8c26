package org.wearaid.model.error;

import java.util.function.DoubleUnaryOperator;
import org.hipparchus.analysis.solvers.BisectionSolver;

/** How long data may rest before its chance of loss passes the safe level. Immutable. */
public final class SafePeriod {
  /** Park, section IV: uncorrectable pages as rare as on a hard disk. */
  public static final double SAFE_LEVEL = 1e-15;

  private final ErrorModel errors;
  private final double safeBitErrorRate;

  private SafePeriod(ErrorModel errors, DoubleUnaryOperator pageLossRate) {
    this.errors = errors;
    double exponent =
        new BisectionSolver(1e-12)
            .solve(200, x -> pageLossRate.applyAsDouble(Math.exp(x)) / SAFE_LEVEL - 1, -60, 0);
    this.safeBitErrorRate = Math.exp(exponent);
  }

  /** The safe period with ECC alone: Park, Eq. 4. */
  public static SafePeriod of(ErrorModel errors, Ecc ecc) {
    return new SafePeriod(errors, ecc::uncorrectablePageRate);
  }

  /** The extended safe period with vertical parity, or the plain one with none: Park, Eq. 9. */
  public static SafePeriod extended(ErrorModel errors, Ecc ecc, int stripePages, int parities) {
    if (stripePages < 1) {
      throw new IllegalArgumentException("a block needs at least one page");
    }
    return parities == 0
        ? of(errors, ecc)
        : new SafePeriod(errors, rate -> ecc.uncorrectablePageRate(rate, stripePages, parities));
  }

  /** The raw bit error rate at which the period ends. */
  public double safeBitErrorRate() {
    return safeBitErrorRate;
  }

  /** The period for data written at this wear; infinite where the model has no retention errors. */
  public double days(double cycles) {
    if (!(cycles >= 0)) {
      throw new IllegalArgumentException("P/E cycles cannot be negative");
    }
    return errors.daysUntil(safeBitErrorRate, cycles);
  }
}
