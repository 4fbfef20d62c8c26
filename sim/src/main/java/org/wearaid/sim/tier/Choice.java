package org.wearaid.sim.tier;

import org.jspecify.annotations.Nullable;
import org.wearaid.array.tier.admit.AdmitPolicy;
import org.wearaid.array.tier.admit.Thresholds;

/**
 * A policy to try.
 *
 * @param fixed null to adapt
 */
public record Choice(AdmitPolicy policy, @Nullable Thresholds fixed) {
  public boolean adapts() {
    return fixed == null && policy != AdmitPolicy.LRU;
  }
}
