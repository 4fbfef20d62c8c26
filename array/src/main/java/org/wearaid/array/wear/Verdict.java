package org.wearaid.array.wear;

import org.jspecify.annotations.Nullable;

/**
 * Where the failure separation interval stands, over all groups.
 *
 * @param gapMillis the least time between two wear-outs if dummy writes stopped now; NaN if unknown
 * @param dummyRatio the dummy bytes that the members get for each of their other bytes
 * @param slowdown by how much writes are slowed; 1 if they are not
 */
public record Verdict(
    Stage stage, double gapMillis, double dummyRatio, double slowdown, @Nullable String advice) {

  /** As the array's report has them. */
  public enum Stage {
    OFF,
    UNKNOWN,
    WIDENING,
    HELD,
    OUT_OF_REACH,
    SLOWING
  }
}
