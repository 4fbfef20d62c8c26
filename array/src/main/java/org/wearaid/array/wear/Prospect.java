package org.wearaid.array.wear;

import org.jspecify.annotations.Nullable;

/**
 * What is planned for a drive.
 *
 * @param millisLeft until its rated life is spent, with the dummy writes; NaN if it is not known
 * @param turn its place among the wear-outs of its group, or null
 * @param ratio the dummy bytes that it gets for each of its other bytes
 */
public record Prospect(Standing standing, double millisLeft, @Nullable Integer turn, double ratio) {
  int slot() {
    return standing.slot();
  }
}
