package org.wearaid.array;

import java.util.List;

/**
 * What a read-only check of a stopped array found.
 *
 * @param status the array as a start with these drives would find it
 * @param clean whether it was stopped cleanly
 * @param wrongPages for each slot, the pages that a scrub would rewrite, label copies included
 * @param lost the first stretches of the {@link ArrayStatus#lostPages()} pages beyond repair
 * @param damage a line for each piece of metadata that is beyond repair
 * @param needsSalvage whether that damage keeps the array from a normal start
 */
public record CheckReport(
    ArrayStatus status,
    boolean clean,
    long checkedBytes,
    List<Long> wrongPages,
    List<Upkeep.Extent> lost,
    List<String> damage,
    boolean needsSalvage) {}
