package org.wearaid.model.mttdl;

import org.hipparchus.util.CombinatoricsUtils;
import org.wearaid.model.error.Chance;
import org.wearaid.model.level.Redundancy;

/**
 * The rate at which an array loses data: Moon, Figure 3.3 and Eq. 3.2, with a state for each number
 * of failed members. Rates are in any one unit of time.
 *
 * <p>The figure has one state for a bad page that nothing has found yet. Here every page is bad
 * with the same chance. That agrees while bad pages are rare, and holds when they are not.
 *
 * @param rows the pages in use on each member
 * @param failureRate of one member, d
 * @param rebuildRate eta
 * @param findRate how often a page is read or rewritten, xi
 */
record ArrayChain(
    Redundancy level,
    int members,
    double rows,
    double failureRate,
    double rebuildRate,
    double findRate) {

  /** So many sets of pages, each lost when more than {@code spare} of its pages are bad. */
  private record Sets(double count, int pages, int spare) {
    double anyLost(double bad) {
      return Chance.anyOf(count, Chance.moreThan(spare, pages, bad));
    }

    double lossRate(double bad, double pageLossRate) {
      double atLimit = CombinatoricsUtils.binomialCoefficient(pages, spare) * Math.pow(bad, spare);
      return count * atLimit * (pages - spare) * pageLossRate;
    }
  }

  /** The inverse of the mean time to data loss, if pages went on turning bad at this rate. */
  double lossRate(double pageLossRate) {
    if (pageLossRate == 0 && failureRate == 0) {
      return 0;
    }
    int group = level.groupMembers(members);
    double bad = pageLossRate / (pageLossRate + findRate);
    // Of the state above: the chance of loss before it is left by a rebuild, and the time in it.
    double lossAbove = 1;
    double timeAbove = 0;
    for (int failed = level.tolerance(); failed >= 0; failed--) {
      Sets sets = sets(group, failed);
      double failures = (group - failed) * failureRate;
      double losses = sets.lossRate(bad, pageLossRate) + failures * lossAbove;
      if (failed == 0) {
        return (double) members / group * losses / (1 + failures * timeAbove);
      }
      double lostAtOnce = sets.anyLost(bad);
      double exits = losses + rebuildRate;
      timeAbove = (1 - lostAtOnce) * (1 + failures * timeAbove) / exits;
      lossAbove = lostAtOnce + (1 - lostAtOnce) * losses / exits;
    }
    throw new AssertionError("no level has a negative tolerance");
  }

  /** A whole PMDS array needs three bad pages in a row, or the far rarer two in each of two. */
  private Sets sets(int group, int failed) {
    if (level != Redundancy.PMDS) {
      return new Sets(rows, group - failed, level.tolerance() - failed);
    }
    return failed == 0
        ? new Sets(rows, group, 2)
        : new Sets(rows / Redundancy.STRIPE_ROWS, Redundancy.STRIPE_ROWS * (group - 1), 1);
  }
}
