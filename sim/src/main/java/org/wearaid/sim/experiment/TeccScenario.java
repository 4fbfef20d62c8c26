package org.wearaid.sim.experiment;

import java.time.Duration;
import org.wearaid.model.error.ErrorModel;
import org.wearaid.model.error.WearCurve;
import org.wearaid.model.mttdl.Device;

/** The readings of Moon's section 2.3 that {@link TeccExperiment} tries. */
public enum TeccScenario {
  /**
   * The dissertation's chain, in which a host write does not clear a page's errors. The host writes
   * other pages than it reads. Errors come at the fitted rate.
   */
  PAPER,

  /** The same errors, but the host overwrites the pages that it reads. */
  OVERWRITTEN,

  /** As {@link #PAPER}, but with the emulator's own reading of Table 2.1 and nothing fitted. */
  UNFITTED;

  /** The one constant that is fitted to Table 2.2. */
  public static final double FITTED_EXPOSURE = Device.FITTED_EXPOSURE;

  /** Section 2.3.1.2: the mean time between two host writes of a page. */
  static final Duration WRITE_INTERVAL = Duration.ofMinutes(80);

  ErrorModel errors() {
    if (this == UNFITTED) {
      return ErrorModel.EXPONENTIAL;
    }
    WearCurve perRead = ErrorModel.EXPONENTIAL.perRead();
    double tableRate = perRead.scale() * 1000;
    WearCurve perDay =
        new WearCurve(tableRate * FITTED_EXPOSURE / intervalDays(), 0, perRead.growth());
    return new ErrorModel(WearCurve.ZERO, perDay, WearCurve.ZERO);
  }

  static double intervalDays() {
    return (double) WRITE_INTERVAL.toMinutes() / Duration.ofDays(1).toMinutes();
  }
}
