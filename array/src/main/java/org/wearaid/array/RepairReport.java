package org.wearaid.array;

import java.util.List;

/**
 * What was given up so that a damaged array can be served again.
 *
 * @param damage a line for each piece of metadata that was beyond repair; none if nothing was
 * @param lostPages the pages that are known to give errors until they are overwritten
 * @param lost the first stretches of those
 */
public record RepairReport(
    List<String> damage, long lostPages, List<Upkeep.Extent> lost, StaleReport stale) {}
