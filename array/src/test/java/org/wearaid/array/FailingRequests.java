package org.wearaid.array;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;

/** Requests fail for a while on any number of drives, and nothing that those store is harmed. */
final class FailingRequests {
  private static final double[] SHARES = {1, 1, 1, 0.5, 0.05};

  private final List<SimulatedDrive> struck = new ArrayList<>();
  private final boolean failsChanges;

  /** Begins it. Unless {@code mayFailChanges}, only reads fail. */
  FailingRequests(List<SimulatedDrive> drives, SplittableRandom random, boolean mayFailChanges) {
    boolean strikesAll = random.nextBoolean();
    double share = SHARES[random.nextInt(SHARES.length)];
    // A bit each for reads, writes and flushes.
    int kinds = mayFailChanges ? new int[] {1, 1, 7, 7, 2, 4, 6}[random.nextInt(7)] : 1;
    failsChanges = kinds != 1;
    for (SimulatedDrive drive : drives) {
      if (strikesAll || random.nextInt(3) != 0) {
        drive.failRequests(share * (kinds & 1), share * (kinds >> 1 & 1), share * (kinds >> 2));
        struck.add(drive);
      }
    }
  }

  boolean failsChanges() {
    return failsChanges;
  }

  void end() {
    struck.forEach(SimulatedDrive::answerAgain);
  }
}
