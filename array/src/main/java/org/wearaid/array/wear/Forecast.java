package org.wearaid.array.wear;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The wear-outs of one group at one moment.
 *
 * @param prospects by slot
 * @param gapMillis the least time between two if dummy writes stopped now; NaN if it is not known
 * @param reachMillis the least time between two that the plan comes to; infinite without a plan
 * @param unknown a member in service that cannot be planned for, or null
 * @param vigil null unless a member is out of service, and the wear of another is known
 */
record Forecast(
    List<Prospect> prospects,
    double gapMillis,
    double reachMillis,
    @Nullable Standing unknown,
    @Nullable Vigil vigil) {

  /**
   * A group that has lost a member.
   *
   * @param lost the latest to leave service
   * @param next the one that will wear out next
   * @param bytesLeft what that one is expected to take still
   * @param millisToGo of the interval since the loss; 0 once it has passed
   */
  record Vigil(Standing lost, Standing next, double bytesLeft, long millisToGo) {
    /** Bytes a millisecond to each member. */
    double affordableRate() {
      return millisToGo == 0 ? Double.POSITIVE_INFINITY : bytesLeft / millisToGo;
    }
  }
}
