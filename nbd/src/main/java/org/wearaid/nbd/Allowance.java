package org.wearaid.nbd;

import org.jspecify.annotations.Nullable;

/**
 * Decides whether one connection may take on another request. Owned by its event loop.
 *
 * <p>A connection that holds nothing is never refused. So a refused one always has a request of its
 * own to wait for, and no connection ever waits for another, however many have stalled.
 */
final class Allowance {
  private final Limits limits;
  private final BufferPool pool;
  private int heldRequests;
  private long heldBytes;

  Allowance(Limits limits, BufferPool pool) {
    this.limits = limits;
    this.pool = pool;
  }

  /** Returns the buffer for a request, or null if one of the earlier ones must end first. */
  @Nullable Buffer take(int dataBytes) {
    int capacityBytes = BufferPool.capacityFor(dataBytes);
    long wantedBytes = heldBytes + capacityBytes;
    if (heldRequests > 0
        && (heldRequests >= limits.requestsPerConnection()
            || wantedBytes > limits.bytesPerConnection())) {
      return null;
    }
    boolean guaranteed = heldRequests == 0 || wantedBytes <= limits.guaranteedBytes();
    Buffer buffer = pool.lend(capacityBytes, guaranteed ? Long.MAX_VALUE : limits.sharedBytes());
    if (buffer != null) {
      heldRequests++;
      heldBytes = wantedBytes;
    }
    return buffer;
  }

  long heldBytes() {
    return heldBytes;
  }

  void giveBack(Buffer buffer) {
    heldRequests--;
    heldBytes -= buffer.capacityBytes();
    pool.giveBack(buffer);
  }
}
