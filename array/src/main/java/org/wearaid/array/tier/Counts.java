package org.wearaid.array.tier;

/** The pages that the tier has been asked for since it was opened. Owned by the serial. */
final class Counts {
  long readHitPages;
  long readMissPages;
  long writeHitPages;
  long writeMissPages;
  long writtenBackPages;
}
