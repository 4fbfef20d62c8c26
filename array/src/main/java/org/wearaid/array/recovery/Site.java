package org.wearaid.array.recovery;

import java.io.IOException;
import java.util.function.Supplier;
import org.wearaid.array.agent.Driver;
import org.wearaid.array.map.PageMap;
import org.wearaid.array.map.Segment;
import org.wearaid.array.map.SegmentTable;
import org.wearaid.array.stripe.LossEvidence;
import org.wearaid.array.stripe.ReadVerdict;
import org.wearaid.array.stripe.Stripes;

/**
 * What recovery reads from and builds into. No agent runs yet, so the opening thread owns the map
 * and the table.
 */
public record Site(Stripes stripes, Driver driver, Damage damage, PageMap map, SegmentTable table) {

  static final int MOST_TRIES = 16;

  /**
   * Repeats a try until it works, or has failed often enough to go by. A salvage decides nothing
   * for good, so it takes damage at the first try.
   */
  ReadVerdict persist(Supplier<ReadVerdict> attempt) {
    LossEvidence evidence = new LossEvidence(stripes.roster().clock());
    for (int tries = 1; ; tries++) {
      ReadVerdict verdict = attempt.get();
      evidence.add(verdict);
      if (verdict == ReadVerdict.FOUND
          || (verdict.isDamage() && damage.salvaging())
          || evidence.isConclusive()
          || evidence.isRegionUnreadable()) {
        return verdict;
      }
      if (evidence.isUnanswered() || tries == MOST_TRIES) {
        return ReadVerdict.UNANSWERED;
      }
      driver.await(stripes.loop().when(evidence::isDue));
    }
  }

  /** Before a segment is given a later life than the table knows of. */
  void requireEmpty(int number, String otherwise) throws IOException {
    Segment earlier = table.get(number);
    if (earlier == null) {
      return;
    }
    if (!earlier.isSealed() || (earlier.livePages() != 0 && !map.leafWasLost())) {
      damage.report("segment " + number + " " + otherwise);
    }
    map.recount(earlier, 0);
  }
}
