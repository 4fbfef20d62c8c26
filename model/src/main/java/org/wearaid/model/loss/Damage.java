package org.wearaid.model.loss;

import java.util.EnumMap;
import java.util.Map;

/** What one mission has lost. For one thread. */
final class Damage {

  /** By cause: blocks for those that lose blocks, otherwise stripes. */
  final Map<Cause, Long> events = new EnumMap<>(Cause.class);

  final Map<Cause, Long> stripes = new EnumMap<>(Cause.class);
  int arrayLosses;

  /** When the first loss of any kind was found; infinite if there is none. */
  double firstHour = Double.POSITIVE_INFINITY;

  void loseArray(double hour) {
    arrayLosses++;
    firstHour = Math.min(firstHour, hour);
  }

  void loseStripe(Cause cause, boolean isNewEvent, double hour) {
    stripes.merge(cause, 1L, Long::sum);
    events.merge(cause, isNewEvent ? 1L : 0L, Long::sum);
    firstHour = Math.min(firstHour, hour);
  }
}
