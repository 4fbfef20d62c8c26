package org.wearaid.array.retention;

/** How long data may rest on one drive at its present wear, with 0, 1 and 2 vertical parities. */
public record Periods(long safeMillis, long withOneMillis, long withTwoMillis) {
  public long millis(int parities) {
    return parities == 0 ? safeMillis : parities == 1 ? withOneMillis : withTwoMillis;
  }

  /** The shorter of each. */
  Periods min(Periods other) {
    return new Periods(
        Math.min(safeMillis, other.safeMillis),
        Math.min(withOneMillis, other.withOneMillis),
        Math.min(withTwoMillis, other.withTwoMillis));
  }
}
