package org.wearaid.model.amplification;

/**
 * The write amplification of FIFO cleaning together with refreshing old data: Park, sections V and
 * VI. A page survives t days with chance e^(-pt), the continuous form of the paper's (1 - p)^t.
 *
 * @param writesPerDay host writes a day as a share of the data
 * @param safeDays when a block gets its parity, if it has room for any
 * @param refreshDays when its data is rewritten: the safe period, or the extended one
 * @param parityPerPage parity pages for each data page; 0 for plain scrubbing
 */
public record RefreshCost(
    double overprovision,
    double writesPerDay,
    double safeDays,
    double refreshDays,
    double parityPerPage) {
  private static final CleaningCost FIFO = new CleaningCost(CleaningPolicy.FIFO, 1);

  /**
   * The outcome with hot and cold data apart.
   *
   * @param hotShare the share of the extra flash that the hot area really uses; likewise {@code
   *     coldShare}. What they leave is wasted (Eq. 19).
   */
  public record Split(double amplification, double hotShare, double coldShare) {}

  public RefreshCost {
    if (!(writesPerDay > 0 && safeDays > 0 && refreshDays >= safeDays)) {
      throw new IllegalArgumentException(
          "the write rate and safe period must be positive, and refresh must not come earlier");
    }
    if (!(parityPerPage >= 0 && overprovision > parityPerPage)) {
      throw new IllegalArgumentException("over-provisioning must exceed the room for parity");
    }
  }

  /** Uniform writes and one write frontier: Eqs. 13, 14 and 17. */
  public double uniform() {
    return area(extraFlash(), writesPerDay);
  }

  /** Eqs. 20 to 23. With {@code tuned}, each area gets the extra flash that the other wastes. */
  public Split separated(Skew skew, boolean tuned) {
    double extra = extraFlash();
    double hotData = skew.hotData();
    double hotRate = writesPerDay * skew.hotWrites() / hotData;
    double coldRate = writesPerDay * (1 - skew.hotWrites()) / (1 - hotData);
    double hotLimit = hotData * usableOverprovision(hotRate) / extra;
    double coldLimit = (1 - hotData) * usableOverprovision(coldRate) / extra;
    double best = FIFO.bestHotShare(extra, skew);
    double hot = Math.min(hotLimit, tuned ? Math.max(best, 1 - coldLimit) : best);
    double cold = Math.min(coldLimit, tuned ? 1 - hot : 1 - best);
    double amplification =
        skew.hotWrites() * area(extra * hot / hotData, hotRate)
            + (1 - skew.hotWrites()) * area(extra * cold / (1 - hotData), coldRate);
    return new Split(amplification, hot, cold);
  }

  /** Section V-C: the room for parity comes out of the over-provisioning. */
  private double extraFlash() {
    return overprovision - parityPerPage;
  }

  /** Eq. 18, with the minus sign that it lacks in print. Refresh leaves any more unused. */
  private double usableOverprovision(double updatesPerDay) {
    double updates = updatesPerDay * refreshDays;
    return updates / -Math.expm1(-updates) - 1;
  }

  /** A block lives until cleaning (Eq. 12) or refresh takes it, whichever comes first. */
  private double area(double extra, double updatesPerDay) {
    double cleaningDays = -Math.log1p(-1 / FIFO.uniform(extra)) / updatesPerDay;
    double lifeDays = Math.min(cleaningDays, refreshDays);
    return -1 / Math.expm1(-updatesPerDay * lifeDays) + (lifeDays > safeDays ? parityPerPage : 0);
  }
}
