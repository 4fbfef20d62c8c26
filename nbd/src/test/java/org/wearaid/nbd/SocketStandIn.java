package org.wearaid.nbd;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelOutboundBuffer;
import io.netty.channel.embedded.EmbeddedChannel;
import java.io.ByteArrayOutputStream;

/** A server's connection without a socket or threads, so that a test decides every receive. */
final class SocketStandIn implements Peer {
  final ByteArrayOutputStream sent = new ByteArrayOutputStream();
  boolean hungUp;
  boolean acknowledging = true;
  final EmbeddedChannel channel =
      new EmbeddedChannel(false, false) {
        // Copies at once, as the kernel does, since the server reuses a buffer that has left.
        @Override
        protected void doWrite(ChannelOutboundBuffer out) {
          for (Object next = out.current(); next != null; next = out.current()) {
            sent.writeBytes(ByteBufUtil.getBytes((ByteBuf) next));
            out.remove();
          }
        }
      };

  SocketStandIn(Service service, ByteBufAllocator allocator) throws Exception {
    channel.config().setAllocator(allocator);
    channel.pipeline().addLast(new Handshake(service, channel, this));
    channel.register();
  }

  @Override
  public boolean hasHungUp() {
    return hungUp;
  }

  @Override
  public boolean hasAcknowledgedAll() {
    return acknowledging;
  }

  void receive(byte[]... parts) {
    channel.writeInbound(Unpooled.wrappedBuffer(Wire.join(parts)));
  }

  /**
   * Passes on up to {@code maxBytes}: in the buffer that the server offers, as the transport does,
   * or in a {@code foreign} one, as another handler in the pipeline would.
   */
  void receive(ByteBuf input, int maxBytes, boolean foreign) {
    ByteBuf target =
        foreign
            ? channel.alloc().directBuffer(maxBytes)
            : channel
                .config()
                .<Inbox>getRecvByteBufAllocator()
                .newHandle()
                .allocate(channel.alloc());
    int roomBytes = Math.min(maxBytes, target.writableBytes());
    channel.writeInbound(target.writeBytes(input, Math.min(roomBytes, input.readableBytes())));
  }
}
