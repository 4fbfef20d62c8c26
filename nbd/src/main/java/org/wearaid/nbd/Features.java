package org.wearaid.nbd;

/**
 * What a client chose during its handshake.
 *
 * @param blockStatus whether it selected the {@code base:allocation} context
 */
record Features(boolean structuredReplies, boolean blockStatus) {
  /** The number by which replies name {@code base:allocation}. */
  static final int ALLOCATION_CONTEXT_ID = 1;
}
