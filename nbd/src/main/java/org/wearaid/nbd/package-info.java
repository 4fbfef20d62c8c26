/**
 * Serves one block device over the NBD protocol. Touches its sockets, its own native buffers, its
 * certificates and the device, and knows nothing of what lies under the device.
 *
 * <p>A connection is first handled by {@code Handshake} and then by {@code Transmission}, always on
 * the same event loop.
 */
@NullMarked
package org.wearaid.nbd;

import org.jspecify.annotations.NullMarked;
