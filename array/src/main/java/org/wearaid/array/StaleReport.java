package org.wearaid.array;

import java.util.List;
import org.wearaid.array.recovery.StalePages;

/**
 * The pages that may show older content than was flushed, and give no error for it.
 *
 * @param ranges cover them all. Where there are very many, the last runs to the end of the volume
 * @param causes a line for each; none if no page is in doubt
 */
public record StaleReport(long pageCount, List<Upkeep.Extent> ranges, List<String> causes) {
  private static final int MOST_RANGES = 1024;

  static StaleReport of(StalePages stale) {
    return new StaleReport(
        stale.count(), UpkeepReport.extents(stale.ranges(MOST_RANGES)), stale.causes());
  }
}
