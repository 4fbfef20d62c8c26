package org.wearaid.array;

import org.jspecify.annotations.Nullable;

/**
 * An open array's drives and what is asked of them, for planning. Rates are those of late, in the
 * array's own time.
 *
 * @param memberBytes of the smallest member that is present
 * @param memberBytesPerDay to the average member, dummy writes apart
 * @param lifeUsed of the most worn member; null if that is not known
 * @param enduranceBytes the least that a member takes in a whole life; null if that is not known
 */
public record UsageReport(
    int memberCount,
    long memberBytes,
    double userBytesPerDay,
    double memberBytesPerDay,
    @Nullable Double lifeUsed,
    @Nullable Double enduranceBytes) {}
