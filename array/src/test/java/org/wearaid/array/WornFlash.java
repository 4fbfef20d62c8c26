package org.wearaid.array;

import org.wearaid.model.wear.FlashType;
import org.wearaid.model.wear.WearGauge;
import org.wearaid.model.wear.WearReading;
import org.wearaid.model.wear.WearSource;

/** Says that all drives have the same wear, and a clock that a test can move on. */
final class WornFlash implements WearGauge {
  double lifeUsed = 0.3;
  long livedMillis;

  @Override
  public WearReading read(String path) {
    return new WearReading(WearSource.EMULATOR, lifeUsed, 0, 0, FlashType.ASSUMED, livedMillis);
  }
}
