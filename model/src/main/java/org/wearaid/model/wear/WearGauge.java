package org.wearaid.model.wear;

import org.jspecify.annotations.Nullable;

/** Tells an array what its drives last said of their wear. */
public interface WearGauge {
  WearGauge NONE = _ -> null;

  /**
   * The latest reading of the drive at a path; null if there is none. It is called often and under
   * the array's lock, so it must answer from memory.
   */
  @Nullable WearReading read(String path);
}
