package org.wearaid.sim.plan;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.Projection;
import org.wearaid.erasure.Level;

/**
 * The levels that some drives allow, and the one to build.
 *
 * @param meetsTarget false if no level does, so that the safest is recommended
 * @param advisesFsi whether its drives wear out soon enough to keep their wear-outs apart
 */
public record Plan(
    List<Choice> choices,
    List<Refusal> refusals,
    Choice recommended,
    boolean meetsTarget,
    boolean advisesFsi) {

  /**
   * One level.
   *
   * @param fullAmplification once all of the volume holds data
   * @param wearOutDays until the drives have spent their rated life, without dummy writes
   * @param lossChance that anything is lost in the mission
   * @param separation null for a stripe, which its first wear-out ends, and without an interval
   */
  public record Choice(
      Level level,
      long volumeBytes,
      double fill,
      Projection.Amplification amplification,
      double fullAmplification,
      double wearOutDays,
      double lossChance,
      @Nullable FsiCost separation) {
    /** As {@link #wearOutDays}, if all of the volume held data. */
    public double fullWearOutDays() {
      return wearOutDays * amplification.total() / fullAmplification;
    }
  }

  /** A level that these drives or this data rule out. */
  public record Refusal(Level level, String reason) {}
}
