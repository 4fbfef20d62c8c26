package org.wearaid.model.wear;

import java.util.ArrayList;
import java.util.List;
import java.util.function.ToDoubleFunction;

/** The order in which drives are to wear out: the one in which they would, as that costs least. */
public final class Turns {
  private Turns() {}

  /**
   * Puts the drive with the least time left first. One overtakes another only by more than the
   * slack, or noise would have equal drives age each other in turn.
   */
  public static <T> List<T> reorder(List<T> before, ToDoubleFunction<T> timeLeft, double slack) {
    List<T> order = new ArrayList<>();
    for (T drive : before) {
      int place = order.size();
      while (place > 0
          && timeLeft.applyAsDouble(order.get(place - 1)) > timeLeft.applyAsDouble(drive) + slack) {
        place--;
      }
      order.add(place, drive);
    }
    return order;
  }
}
