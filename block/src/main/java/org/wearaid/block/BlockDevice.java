package org.wearaid.block;

import java.io.Closeable;
import java.io.IOException;
import java.lang.foreign.MemorySegment;

/**
 * A range of bytes that is read and written asynchronously: a drive, a file or a whole volume.
 *
 * <ul>
 *   <li>Any thread may start a request, and starting one never waits for a drive.
 *   <li>Each request completes exactly once, on any thread, perhaps before the call returns. Every
 *       failure goes to the completion; a range outside the device is an {@link IOException} too.
 *   <li>A buffer belongs to the device from the call until the completion. Native buffers aligned
 *       to 4 KiB are the fastest; any other buffer works.
 *   <li>Requests in flight together may take effect in any order, unless the device says otherwise.
 *   <li>A completed change is visible to later reads, and durable once a flush that started after
 *       it has completed.
 *   <li>The caller bounds how many requests are in flight.
 * </ul>
 */
public interface BlockDevice extends Closeable {
  long sizeBytes();

  /** Offsets and lengths must be multiples of this: 1 where any will do, and at most 4096. */
  int alignmentBytes();

  /** Whether every change is refused. */
  default boolean isReadOnly() {
    return false;
  }

  /** Whether every read completes before its call returns, so that none can be left waiting. */
  default boolean readsInline() {
    return false;
  }

  /** Fills all of {@code target}. After a failure its content is undefined. */
  void read(long offsetBytes, MemorySegment target, Completion done);

  /** Writes all of {@code source}. Fails with {@link NoSpaceException} if a retry may succeed. */
  void write(long offsetBytes, MemorySegment source, Completion done);

  /** Makes durable every change that completed before this call. */
  void flush(Completion done);

  /**
   * Lets flushes succeed again on a device that fails them all once one has failed. The caller has
   * no flush in flight, and must write anew whatever the last good one did not cover.
   */
  default void clearFlushFailure() {}

  /** Gives the range back. Its content is then undefined, unless the device promises more. */
  void discard(long offsetBytes, long lengthBytes, Completion done);

  /** Makes the range read as zeroes; as a hole only if {@code mayUnmap}. */
  void writeZeroes(long offsetBytes, long lengthBytes, boolean mayUnmap, Completion done);

  /**
   * Describes the range from its start, as consecutive extents, before it completes. It gives at
   * least one extent, none past the range's end, and may stop early.
   */
  default void extents(long offsetBytes, long lengthBytes, ExtentSink sink, Completion done) {
    sink.accept(lengthBytes, Allocation.DATA);
    done.complete(null);
  }

  /** Waits for the requests in flight and releases the device. */
  @Override
  void close() throws IOException;
}
