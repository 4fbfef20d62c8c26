package org.wearaid.model.mttdl;

import java.util.List;

/**
 * Two choices that the dissertation leaves open.
 *
 * @param writesClear whether writes and cleaning clear a page's errors, as in chapter 3, or only
 *     reads do, as in the chain behind Table 2.2
 * @param accumulatesWear whether wear is the sum of all past flash writes, as on a drive. Otherwise
 *     it is the present amplification times all past client writes: section 2.2.4's g(alpha x).
 */
public record Interpretation(boolean writesClear, boolean accumulatesWear) {
  /** CHOSEN of the four, because it puts the best threshold nearest to that of Table 2.4. */
  public static final Interpretation CHOSEN = new Interpretation(true, false);

  public static final List<Interpretation> ALL =
      List.of(
          CHOSEN,
          new Interpretation(false, false),
          new Interpretation(true, true),
          new Interpretation(false, true));
}
