package org.wearaid.model.level;

import java.util.Locale;
import org.wearaid.model.amplification.ParityCost;

/**
 * The levels as the models see them. A set of members is a bit mask. A test in {@code sim} holds
 * {@link #loses} to the decoders of {@code erasure}.
 */
public enum Redundancy {
  STRIPE,
  /** The second half of the members copies the first. */
  MIRROR,
  RAID5,
  /** PMDS(1,1). */
  PMDS,
  RAID6;

  public static final int MOST_MEMBERS = 32;

  /** The rows of a stripe in wearaid's PMDS, and in Kishani's Table VI. */
  public static final int STRIPE_ROWS = 4;

  public String word() {
    return name().toLowerCase(Locale.ROOT);
  }

  /** Whether so many members leave room for data. {@code create} may ask for more. */
  public boolean fits(int members) {
    int fewest = this == PMDS ? 3 : tolerance() + 1;
    return members >= fewest && members <= MOST_MEMBERS && (this != MIRROR || members % 2 == 0);
  }

  /** Throws {@link IllegalArgumentException} unless it {@link #fits}. */
  public void check(int members) {
    if (!fits(members)) {
      throw new IllegalArgumentException(word() + " cannot have " + members + " members");
    }
  }

  /** How many whole members may be lost, whichever they are. */
  public int tolerance() {
    return switch (this) {
      case STRIPE -> 0;
      case MIRROR, RAID5, PMDS -> 1;
      case RAID6 -> 2;
    };
  }

  /** How many members depend on each other: a mirror's pair, or all. */
  public int groupMembers(int members) {
    return this == MIRROR ? 2 : members;
  }

  /** Pages stored for each page of data, in whole stripes. */
  public double expansion(int members) {
    int group = groupMembers(members);
    return group / (group - tolerance() - (this == PMDS ? 1.0 / STRIPE_ROWS : 0));
  }

  /** Pages written for each page of data when parity is updated in place. */
  public double inPlaceWrites(int members, int writePages) {
    return switch (this) {
      case STRIPE, MIRROR -> expansion(members);
      case RAID5, RAID6 -> new ParityCost(members, tolerance()).inPlace(writePages);
      case PMDS -> {
        // A global parity for each stripe touched, and the row parity of one that lies outside the
        // rows written. For one page that gives the 4 of Kishani's Table III.
        double stripePages = STRIPE_ROWS * (members - 1) - 1;
        double stripesTouched = (writePages - 1 + stripePages) / stripePages;
        yield new ParityCost(members, 1).inPlace(writePages) + (stripesTouched + 1) / writePages;
      }
    };
  }

  /** Whether data is lost with these whole members. */
  public boolean loses(int members, int lostMembers) {
    return excess(members, lostMembers) > 0;
  }

  /** Whether a stripe is lost, given the members whose page is bad in each of its rows. */
  public boolean loses(int members, int[] lostByRow) {
    int excess = 0;
    for (int lost : lostByRow) {
      excess += excess(members, lost);
    }
    return excess > (this == PMDS ? 1 : 0);
  }

  /** The bad pages of a row beyond those that the row alone restores. */
  private int excess(int members, int lost) {
    return this == MIRROR
        ? Integer.bitCount(lost & (lost >>> (members / 2)))
        : Math.max(0, Integer.bitCount(lost) - tolerance());
  }
}
