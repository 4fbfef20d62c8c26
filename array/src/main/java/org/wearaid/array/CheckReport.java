package org.wearaid.array;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a read-only check of a stopped array found.
 *
 * @param status the array as a start with these drives would find it
 * @param clean whether it was stopped cleanly
 * @param wrongPages for each slot, the pages that a scrub would rewrite, label copies included
 * @param lost the first stretches of the {@link ArrayStatus#lostPages()} pages beyond repair
 * @param damage a line for each piece of metadata that is beyond repair
 * @param needsSalvage whether that damage keeps the array from a normal start
 * @param cache null if the array has none
 */
public record CheckReport(
    ArrayStatus status,
    boolean clean,
    long checkedBytes,
    List<Long> wrongPages,
    List<Upkeep.Extent> lost,
    List<String> damage,
    boolean needsSalvage,
    @Nullable Cache cache) {
  /**
   * The array's cache.
   *
   * @param isNeeded whether it may hold data that the members lack
   * @param found the check of its drives, with lost pages at the cache's own offsets; null if they
   *     cannot be opened
   * @param problem why they cannot; else null
   */
  public record Cache(boolean isNeeded, @Nullable CheckReport found, @Nullable String problem) {}

  CheckReport with(Cache its) {
    CheckReport found = its.found();
    int cacheTolerance = found == null ? -1 : found.status().failuresTolerated();
    ArrayStatus both = its.isNeeded() ? StatusReport.limitedTo(cacheTolerance, status) : status;
    return new CheckReport(both, clean, checkedBytes, wrongPages, lost, damage, needsSalvage, its);
  }
}
