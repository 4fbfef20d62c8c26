package org.wearaid.model.loss;

import java.util.List;

/**
 * What many missions have lost. Counts are means for one mission.
 *
 * @param chance that a mission loses anything
 * @param arrayChance that it loses the whole array, to bad chips alone: Kishani's ADL
 * @param blockLosses bad blocks whose stripes were lost: BDL
 * @param stripeLosses stripes that were lost singly, with a bad page: SDL
 * @param lostStripes in both kinds, without those of lost arrays
 * @param chanceOverTime of a loss having been found, after each of so many equal parts of a mission
 */
public record Losses(
    Estimate chance,
    Estimate arrayChance,
    Estimate blockLosses,
    Estimate stripeLosses,
    Estimate lostStripes,
    List<Share> causes,
    List<Double> chanceOverTime) {

  /**
   * What one cause cost.
   *
   * @param losses of blocks or of single stripes, as the cause has it
   * @param share of all lost stripes; NaN if there are none
   */
  public record Share(Cause cause, Estimate losses, Estimate lostStripes, double share) {}
}
