package org.wearaid.nbd;

import io.netty.channel.unix.DomainSocketChannel;
import io.netty.channel.unix.UnixChannel;

/** What the kernel knows of a connection's other end, perhaps before the event loop has heard. */
interface Peer {
  /** Whether the client has stopped sending, even if what it sent before is still unread. */
  boolean hasHungUp();

  /** Whether the client's host has accepted all that was sent, as it does not after a hang-up. */
  boolean hasAcknowledgedAll();

  static Peer of(UnixChannel channel) {
    return new Peer() {
      @Override
      public boolean hasHungUp() {
        return !channel.isOpen() || Libc.hasHungUp(channel.fd().intValue());
      }

      @Override
      public boolean hasAcknowledgedAll() {
        // A Unix socket has no network between its ends, and shows a hang-up at once.
        return channel instanceof DomainSocketChannel
            || (channel.isOpen() && Libc.unacknowledgedBytes(channel.fd().intValue()) == 0);
      }
    };
  }
}
