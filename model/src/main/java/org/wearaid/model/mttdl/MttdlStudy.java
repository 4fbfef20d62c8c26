package org.wearaid.model.mttdl;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import org.wearaid.model.level.Redundancy;

/** The comparisons of Moon's chapters 2 and 3, for one kind of drive and one workload. */
public record MttdlStudy(int members, Device device, Duty duty) {
  private static final List<Integer> MEMBER_COUNTS = List.of(3, 4, 6, 8, 12, 16, 24, 32);
  private static final int THRESHOLD_STEPS = 30;

  /** One way to use the drives. Its amplification before write-back is parity times cleaning. */
  public record Layout(
      Redundancy level,
      Placement placement,
      int members,
      double parity,
      double cleaning,
      Survival survival) {}

  /** A page's life at a threshold, over that without any write amplification: Table 2.4. */
  public record Life(int thresholdBits, double relative) {}

  /** The lives at rising thresholds, from 0. */
  public record Thresholds(Interpretation interpretation, List<Life> lives) {
    public Life best() {
      return Collections.max(lives, Comparator.comparingDouble(Life::relative));
    }

    /** The best life over that at threshold 0. */
    public double gain() {
      return best().relative() / lives.getFirst().relative();
    }
  }

  /** RAID5's mean time to data loss over that of striping, placed alike: Figure 3.11. */
  public record Contest(int members, double inPlace, double log) {}

  public MttdlStudy {
    if (!Redundancy.STRIPE.fits(members)) {
      throw new IllegalArgumentException("give 1 to " + Redundancy.MOST_MEMBERS + " members");
    }
  }

  /** One drive alone, and then each level that has room for the data. */
  public List<Layout> layouts() {
    List<Layout> layouts = new ArrayList<>();
    layouts.add(layout(Redundancy.STRIPE, Placement.IN_PLACE, 1));
    for (Redundancy level : Redundancy.values()) {
      if (members > 1 && WearingArray.fits(level, members, device, duty)) {
        for (Placement placement : Placement.values()) {
          layouts.add(layout(level, placement, members));
        }
      }
    }
    return layouts;
  }

  /** For the numbers of members at which RAID5 has room for the data. */
  public List<Contest> contests() {
    return MEMBER_COUNTS.stream()
        .filter(count -> WearingArray.fits(Redundancy.RAID5, count, device, duty))
        .map(
            count ->
                new Contest(
                    count,
                    raid5OverStripe(Placement.IN_PLACE, count),
                    raid5OverStripe(Placement.LOG, count)))
        .toList();
  }

  public Thresholds thresholds(Interpretation interpretation) {
    int strength = device.ecc().correctableBits();
    double reference = lone(0, interpretation).unamplifiedPageDays();
    List<Life> lives = new ArrayList<>();
    for (int bits = 0; bits <= strength; bits += Math.max(1, strength / THRESHOLD_STEPS)) {
      lives.add(new Life(bits, lone(bits, interpretation).pageDays() / reference));
    }
    return new Thresholds(interpretation, List.copyOf(lives));
  }

  private WearingArray lone(int thresholdBits, Interpretation interpretation) {
    Device drive = device.withThreshold(thresholdBits);
    return new WearingArray(Redundancy.STRIPE, Placement.IN_PLACE, 1, drive, duty, interpretation);
  }

  private double raid5OverStripe(Placement placement, int count) {
    return layout(Redundancy.RAID5, placement, count).survival().meanDays()
        / layout(Redundancy.STRIPE, placement, count).survival().meanDays();
  }

  private Layout layout(Redundancy level, Placement placement, int count) {
    WearingArray array =
        new WearingArray(level, placement, count, device, duty, Interpretation.CHOSEN);
    return new Layout(
        level, placement, count, array.parityWrites(), array.cleaning(), array.survival());
  }
}
