package org.wearaid.model.mttdl;

import org.wearaid.model.error.Ecc;
import org.wearaid.model.error.ErrorModel;

/**
 * A member with the error rates of Moon's Table 2.1.
 *
 * @param flashBytes with the over-provisioning
 * @param thresholdBits the fewest errors at which a read writes a page back
 * @param failuresPerYear for other reasons than bit errors
 * @param rebuildDays from such a failure until its replacement is whole
 */
public record Device(
    double flashBytes, Ecc ecc, int thresholdBits, double failuresPerYear, double rebuildDays) {

  /**
   * FITTED to Table 2.2, since the text leaves its time base open: between two host writes, a page
   * gathers this much of Table 2.1's read disturb rate, however often it is read.
   */
  public static final double FITTED_EXPOSURE = 0.4;

  /** The reads for which Table 2.1 gives that rate. */
  private static final int TABLE_READS = 1000;

  public Device {
    if (thresholdBits < 0 || thresholdBits > ecc.correctableBits()) {
      throw new IllegalArgumentException("the threshold must lie within the ECC's strength");
    }
    if (!(failuresPerYear >= 0 && failuresPerYear <= 1)) {
      throw new IllegalArgumentException("give a yearly failure rate from 0% to 100%");
    }
    if (!(rebuildDays > 0)) {
      throw new IllegalArgumentException("give a rebuild time above 0");
    }
  }

  Device withThreshold(int bits) {
    return new Device(flashBytes, ecc, bits, failuresPerYear, rebuildDays);
  }

  /** Retention and read disturb. Section 2.3.1.3 leaves write errors to read-after-write. */
  static double errorsPerBitDay(double cycles, double pageWritesPerDay) {
    ErrorModel errors = ErrorModel.EXPONENTIAL;
    double disturbsPerDay = FITTED_EXPOSURE * TABLE_READS * pageWritesPerDay;
    return errors.perDay().at(cycles) + errors.perRead().at(cycles) * disturbsPerDay;
  }
}
