package org.wearaid.model.amplification;

/** The write amplification of RAID that updates parity in place. */
public record ParityCost(int members, int parities) {
  public ParityCost {
    if (parities < 1 || members <= parities) {
      throw new IllegalArgumentException(
          members + " members cannot hold data and " + parities + " parities");
    }
  }

  /**
   * Writes of {@code writePages} at any offset: Moon, Eqs. 3.17 and 3.18, with the sum in closed
   * form and one update for each parity of a row.
   */
  public double inPlace(int writePages) {
    if (writePages < 1) {
      throw new IllegalArgumentException("a write covers at least one page");
    }
    int dataMembers = members - parities;
    double rowsTouched = (writePages - 1.0 + dataMembers) / dataMembers;
    return 1 + parities * rowsTouched / writePages;
  }
}
