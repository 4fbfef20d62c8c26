package org.wearaid.array.clean;

/**
 * Lets writers use space at the rate at which the cleaner wins it, so that they are slowed all
 * along instead of stopped until a segment is free. Owned by the loop's lock.
 */
final class Pacer {
  private final double mostCreditCells;
  private double allowedCells;

  Pacer(double mostCreditCells) {
    this.mostCreditCells = mostCreditCells;
  }

  void earn(double cells, long usedCells) {
    double credit = Math.max(allowedCells - usedCells, -mostCreditCells) + cells;
    allowedCells = usedCells + Math.min(credit, mostCreditCells);
  }

  /** Forgives what writers used while they were not paced. */
  void restart(long usedCells) {
    allowedCells = Math.max(allowedCells, (double) usedCells);
  }

  boolean admits(long usedCells) {
    return usedCells < allowedCells;
  }
}
