package org.wearaid.model.wear;

import org.wearaid.model.error.Ecc;
import org.wearaid.model.error.ErrorModel;

/**
 * How a drive's flash forgets.
 *
 * @param errors error rates by the drive's own P/E cycles
 * @param ratedCycles the cycles at which its rated life is spent
 */
public record FlashType(ErrorModel errors, Ecc ecc, int ratedCycles) {
  /**
   * An assumption for real drives, which do not publish this: the chip and ECC of Park et al., with
   * the rated life ending at 10,000 cycles on their curve.
   */
  public static final FlashType ASSUMED =
      new FlashType(ErrorModel.POWER_LAW, new Ecc(8, 8), 10_000);
}
