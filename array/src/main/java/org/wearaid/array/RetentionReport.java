package org.wearaid.array;

import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * How an open array's resting data stands, at one moment. Times are in the array's own time, which
 * emulated members can speed up. The last three counters run from the opening.
 *
 * @param safePeriod the shortest among the members; null if no member's wear is known
 * @param extendedSafePeriod the same with vertical parity
 * @param oldestData the age of the oldest segment that holds anything; null if none does
 * @param verticalParityPages the pages of vertical parity that the members in service hold
 * @param dueSegments segments that wait for parity or for rewriting
 * @param coveredSegments segments that were given vertical parity
 * @param refreshedSegments segments that were rewritten for their age
 * @param rewrittenSegments segments that were rewritten for their unreadable pages
 */
public record RetentionReport(
    @Nullable Duration safePeriod,
    @Nullable Duration extendedSafePeriod,
    @Nullable Duration oldestData,
    long verticalParityPages,
    int dueSegments,
    long coveredSegments,
    long refreshedSegments,
    long rewrittenSegments) {}
