package org.wearaid.model.error;

/**
 * The chance that a bit is wrong, as the sum of three causes.
 *
 * @param perWrite the rate right after programming
 * @param perDay what each day of retention adds
 * @param perRead what each read of a page in the same block adds
 */
public record ErrorModel(WearCurve perWrite, WearCurve perDay, WearCurve perRead) {
  /** Park, Eq. 3: retention alone, growing with a power of wear. */
  public static final ErrorModel POWER_LAW =
      new ErrorModel(WearCurve.ZERO, new WearCurve(1e-13, 1.71, 0), WearCurve.ZERO);

  /**
   * Moon, Table 2.1. The table gives retention for a month and read disturb for up to 1,000 reads;
   * that both grow linearly, and that a month has 30 days, are assumptions.
   */
  public static final ErrorModel EXPONENTIAL =
      new ErrorModel(
          new WearCurve(1.09e-7, 0, 3.01e-4),
          new WearCurve(3.30e-6 / 30, 0, 1.83e-4),
          new WearCurve(7.73e-7 / 1000, 0, 2.17e-4));

  /** The raw bit error rate of a page of that age, whose block has been read that often. */
  public double bitErrorRate(double cycles, double ageDays, double blockReads) {
    return Math.min(
        1, perWrite.at(cycles) + perDay.at(cycles) * ageDays + perRead.at(cycles) * blockReads);
  }

  /**
   * The days until an unread page reaches a rate: Park, Eqs. 4 and 9. Infinite if it never does.
   */
  public double daysUntil(double bitErrorRate, double cycles) {
    double margin = bitErrorRate - perWrite.at(cycles);
    return margin <= 0 ? 0 : margin / perDay.at(cycles);
  }

  /** The model of a chip on which one P/E cycle does the harm of {@code factor} cycles here. */
  public ErrorModel accelerated(double factor) {
    if (!(factor > 0)) {
      throw new IllegalArgumentException("wear must be accelerated by a positive factor");
    }
    return new ErrorModel(
        perWrite.accelerated(factor), perDay.accelerated(factor), perRead.accelerated(factor));
  }
}
