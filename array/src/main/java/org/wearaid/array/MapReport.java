package org.wearaid.array;

import org.wearaid.array.log.Log;
import org.wearaid.array.map.Leaves;

/**
 * The memory and traffic of an array's map. Counts start at the opening.
 *
 * @param cacheBytes what it may take
 * @param memoryBytes what it takes now
 * @param wholeBytes about what it would take if all of it were in memory
 * @param pagesRead how many of its pages have been read from the members
 * @param checkpointBytesWritten what checkpoints have given the members, parity included
 */
public record MapReport(
    long cacheBytes,
    long memoryBytes,
    long wholeBytes,
    long pagesRead,
    long checkpointBytesWritten) {

  /** Under the lock. */
  static MapReport of(Log log) {
    Leaves leaves = log.map().leaves();
    return new MapReport(
        leaves.budget().memoryBytes(),
        leaves.memoryBytes(),
        leaves.wholeBytes(),
        leaves.readCount(),
        log.checkpointBytes());
  }
}
