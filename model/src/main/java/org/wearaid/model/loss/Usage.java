package org.wearaid.model.loss;

import org.wearaid.model.error.ErrorModel;

/**
 * How hard each member works, and the bad pages that come of it. As in Kishani's Eq. 5, they are in
 * proportion to the bits that are read and written.
 *
 * @param lifeHours until its rated life is spent, when it is copied to a new drive; or infinite
 * @param errorsPerBit bad pages for each bit that a new drive reads or writes
 */
public record Usage(double bytesPerHour, double lifeHours, double errorsPerBit) {
  /** An ASSUMPTION: the paper has its rates only as a plot, and of errors that the ECC corrects. */
  public static final double ASSUMED_ERRORS_PER_BIT = 1e-15;

  /**
   * An ASSUMPTION: the logarithm of the rate grows by this much over the rated life, as read
   * disturb does over 10,000 cycles in Moon's Table 2.1. That is a factor of 8.8.
   */
  private static final double GROWTH = ErrorModel.EXPONENTIAL.perRead().growth() * 10_000;

  public Usage {
    if (!(errorsPerBit >= 0 && errorsPerBit <= 1e-6)) {
      throw new IllegalArgumentException("give a page error rate from 0 to 1e-6, such as 1e-15");
    }
    if (!(bytesPerHour >= 0 && lifeHours >= 24)) {
      throw new IllegalArgumentException(
          "the drives would wear out within a day; give a lower write rate or larger drives");
    }
  }

  private double ratePerHour(double ageHours) {
    return errorsPerBit * Byte.SIZE * bytesPerHour * StrictMath.exp(GROWTH * ageHours / lifeHours);
  }

  /** How long a drive of that age takes to gather so many bad pages, on average. */
  double hoursUntil(double badPages, double ageHours) {
    double steady = badPages / ratePerHour(ageHours);
    double growth = GROWTH / lifeHours;
    return growth == 0 ? steady : StrictMath.log1p(growth * steady) / growth;
  }

  /** The bad pages in one slot over a mission, through all its drives. */
  double badPages(double missionHours) {
    if (Double.isInfinite(lifeHours)) {
      return ratePerHour(0) * missionHours;
    }
    double lives = Math.floor(missionHours / lifeHours);
    double rest = missionHours / lifeHours - lives;
    return ratePerHour(0)
        * lifeHours
        / GROWTH
        * (lives * Math.expm1(GROWTH) + Math.expm1(GROWTH * rest));
  }
}
