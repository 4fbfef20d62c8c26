package org.wearaid.model.wear;

import java.util.Arrays;

/**
 * The dummy writes that put successive wear-outs an interval apart. Drives are numbered by their
 * turn to wear out, and the last is never aged. Times are in any one unit. Immutable.
 *
 * <p>Where the limit does not allow the interval, all gaps shrink alike. To give each drive the
 * most that it may have would make the first few wear out together.
 */
public final class Stagger {
  /**
   * The closed loop aims this much above the interval, since drives do not die at the very same
   * wear. It is chosen to suit the scatter of emulated drives.
   */
  public static final double MARGIN = 0.1;

  /**
   * A design choice: a missing lead is made up as if only this share of the time were left. The
   * dose then falls to nothing towards the end, and a drive that dies early has most of its lead.
   */
  private static final double HORIZON = 0.5;

  /** A lead that is short by less than this share of the interval is left as it is. */
  private static final double TOLERANCE = 0.01;

  private static final int BISECTIONS = 24;

  private final double interval;
  private final double[] ratios;
  private final double[] timesLeft;

  private Stagger(double interval, double[] ratios, double[] timesLeft) {
    this.interval = interval;
    this.ratios = ratios;
    this.timesLeft = timesLeft;
  }

  /**
   * The closed loop, to be worked out again as wear is measured.
   *
   * @param unaided each drive's time left without dummy writes; negative once it is past its rating
   * @param limit the most dummy bytes for each other byte
   * @param sinceLast the time since the last death, to which the next is not brought closer than
   *     the interval; infinite if there was none
   */
  public static Stagger closed(double[] unaided, double interval, double limit, double sinceLast) {
    double reached = widest(unaided, interval, limit, sinceLast);
    double[] ends = ends(unaided, reached);
    double[] ratios = new double[unaided.length];
    for (int turn = 0; turn < unaided.length; turn++) {
      ends[turn] = Math.max(ends[turn], soonest(unaided[turn], limit, reached - sinceLast));
      double missing = unaided[turn] - ends[turn];
      if (missing > TOLERANCE * reached) {
        ratios[turn] = Math.min(limit, missing / (HORIZON * ends[turn]));
      }
    }
    return new Stagger(reached, ratios, ends);
  }

  /**
   * The open loop of the warped-mirrors paper, Eqs. 2 and 11, which takes each byte to wear a drive
   * alike. A drive needs less of a lead by as much as it was in service before the next.
   *
   * @param served the share of its rated bytes that each has had, dummy writes apart
   * @param life how long the rated bytes last at the present workload
   */
  public static Stagger open(double[] served, double life, double interval, double limit) {
    double[] unaided = Arrays.stream(served).map(share -> (1 - share) * life).toArray();
    double[] ends = ends(unaided, interval);
    double longestLead = 0;
    for (int turn = 0; turn < served.length; turn++) {
      longestLead = Math.max(longestLead, unaided[turn] - ends[turn]);
    }
    double scale = Math.min(1, life * limit / (1 + limit) / longestLead);
    double[] ratios = new double[served.length];
    for (int turn = 0; turn < served.length; turn++) {
      double lead = scale * (unaided[turn] - ends[turn]);
      ratios[turn] = Math.min(limit, life / (life - lead) - 1);
      ends[turn] = unaided[turn] - lead;
    }
    return new Stagger(scale * interval, ratios, ends);
  }

  private static double[] ends(double[] unaided, double interval) {
    double[] ends = unaided.clone();
    for (int turn = ends.length - 2; turn >= 0; turn--) {
      ends[turn] = Math.min(ends[turn], ends[turn + 1] - interval);
    }
    return ends;
  }

  private static double soonest(double unaided, double limit, double notBefore) {
    return Math.min(unaided, Math.max(unaided / (1 + limit), notBefore));
  }

  private static double widest(double[] unaided, double interval, double limit, double sinceLast) {
    if (isWithinReach(unaided, interval, limit, sinceLast)) {
      return interval;
    }
    double low = 0;
    double high = interval;
    for (int i = 0; i < BISECTIONS; i++) {
      double middle = (low + high) / 2;
      if (isWithinReach(unaided, middle, limit, sinceLast)) {
        low = middle;
      } else {
        high = middle;
      }
    }
    return low;
  }

  private static boolean isWithinReach(
      double[] unaided, double interval, double limit, double sinceLast) {
    double[] ends = ends(unaided, interval);
    for (int turn = 0; turn < ends.length; turn++) {
      if (ends[turn] < soonest(unaided[turn], limit, interval - sinceLast)) {
        return false;
      }
    }
    return true;
  }

  /** The interval that was asked for, or the widest that can be had. */
  public double interval() {
    return interval;
  }

  /** The dummy bytes that a drive is to get now for each of its other bytes. */
  public double ratio(int turn) {
    return ratios[turn];
  }

  /** Until a drive wears out, with the dummy writes that are planned. */
  public double timeLeft(int turn) {
    return timesLeft[turn];
  }
}
