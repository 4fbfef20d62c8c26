package org.wearaid.nbd;

import java.time.Duration;

/**
 * The bounds on what clients can make a server hold.
 *
 * @param handshakes connections still negotiating; one more closes the oldest
 * @param handshakeTime from accepting a connection to the end of its negotiation
 * @param connections connections past the handshake, with closed ones whose requests still run
 * @param requestsPerConnection requests whose replies have not been sent
 * @param bytesPerConnection the buffers of those requests
 * @param guaranteedBytes what a connection may hold whatever the others hold
 * @param sharedBytes once all connections together hold this, each gets only its guarantee
 * @param closeTime how long a closing server waits for requests in flight
 */
record Limits(
    int handshakes,
    Duration handshakeTime,
    int connections,
    int requestsPerConnection,
    long bytesPerConnection,
    long guaranteedBytes,
    long sharedBytes,
    Duration closeTime) {
  static final int MAX_PAYLOAD_BYTES = 32 << 20;
  static final int MAX_OPTION_BYTES = 16 << 10;

  /** A refused payload or option up to this size is read and dropped; a larger one disconnects. */
  static final int MAX_SKIPPED_BYTES = 2 * MAX_PAYLOAD_BYTES;

  static final Limits DEFAULT =
      new Limits(
          64, Duration.ofSeconds(30), 64, 256, 64 << 20, 2 << 20, 128 << 20, Duration.ofSeconds(5));
}
