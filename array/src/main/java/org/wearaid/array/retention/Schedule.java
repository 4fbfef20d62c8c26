package org.wearaid.array.retention;

import org.jspecify.annotations.Nullable;
import org.wearaid.array.format.Care;
import org.wearaid.model.wear.RetentionPolicy;

/** What a column needs under the operator's policy. */
record Schedule(Care care) {
  /**
   * Decides for one column.
   *
   * @param periods null if its member's wear is unknown
   * @param held the parities that it has in each vertical stripe
   * @param coverable false if it cannot have any, or moving its few pages would cost less
   */
  Need need(long ageMillis, @Nullable Periods periods, int held, boolean coverable) {
    RetentionPolicy policy = care.retention();
    boolean immediate = policy == RetentionPolicy.IMMEDIATE;
    if (policy == RetentionPolicy.NONE) {
      return Need.NOTHING;
    }
    int reachable = held > 0 ? held : coverable ? care.parities() : 0;
    int counted = policy == RetentionPolicy.SCRUB ? 0 : reachable;
    if (periods != null && ageMillis >= periods.millis(counted)) {
      return Need.REFRESH;
    }
    boolean due = immediate || (periods != null && ageMillis >= periods.safeMillis());
    return due && held < counted ? Need.VERTICAL_PARITY : Need.NOTHING;
  }
}
