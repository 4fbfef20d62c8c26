package org.wearaid.block.linux;

import java.io.IOException;

/** What differs between a drive and a file. Its calls block, and are safe for all threads. */
sealed interface Medium permits DriveMedium, FileMedium {
  int MAX_ALIGNMENT_BYTES = 4096;

  long sizeBytes();

  /** The unit of direct I/O, or 1 where I/O goes through the page cache. */
  int alignmentBytes();

  /** Whether reads and writes are mere copies, with no drive to wait for. */
  boolean isMemory();

  /** Does nothing where space cannot be given back. */
  void discard(long offsetBytes, long lengthBytes) throws IOException;

  /** Zeroes the range without sending zeroes, or returns false. */
  boolean tryZero(long offsetBytes, long lengthBytes, boolean mayUnmap) throws IOException;
}
