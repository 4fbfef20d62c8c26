package org.wearaid.nbd;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.socket.ChannelInputShutdownEvent;
import io.netty.handler.ssl.SslCloseCompletionEvent;
import io.netty.handler.ssl.SslHandler;
import java.util.Objects;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.wearaid.nbd.Negotiation.Encryption;

/**
 * Greets a client, cuts what it sends into options, and hands the connection to a {@link
 * Transmission}. Owned by the connection's event loop.
 *
 * <pre>
 * server: "NBDMAGIC" | "IHAVEOPT" | flags u16
 * client: flags u32, then for each option: "IHAVEOPT" | option u32 | length u32 | data
 * </pre>
 */
@SuppressWarnings("FutureReturnValueIgnored") // A failed socket also shows as the end of input.
final class Handshake extends ChannelInboundHandlerAdapter {
  private static final long NBDMAGIC = 0x4e42444d41474943L;
  private static final long IHAVEOPT = 0x49484156454f5054L;
  private static final int FIXED_NEWSTYLE = 1;
  private static final int NO_ZEROES = 1 << 1;
  private static final int OPTION_OFFSET = 8;
  private static final int LENGTH_OFFSET = 12;
  private static final int HEADER_BYTES = 16;

  private final Service service;
  private final Channel channel;
  private final Peer peer;
  private final Inbox inbox;
  private @Nullable Future<?> deadline;
  private @Nullable Negotiation negotiation;
  private @Nullable Transmission successor;
  private @Nullable SslHandler tls;
  private boolean closing;

  Handshake(Service service, Channel channel, Peer peer) {
    this.service = service;
    this.channel = channel;
    this.peer = peer;
    this.inbox = new Inbox(channel.alloc());
    channel.config().setRecvByteBufAllocator(inbox);
  }

  @Override
  public void channelActive(ChannelHandlerContext context) {
    if (!service.connections().beginHandshake(channel)) {
      channel.close();
      return;
    }
    Runnable expire = channel::close;
    long allowedNanos = service.limits().handshakeTime().toNanos();
    deadline = channel.eventLoop().schedule(expire, allowedNanos, TimeUnit.NANOSECONDS);
    ByteBuf greeting = channel.alloc().ioBuffer().writeLong(NBDMAGIC).writeLong(IHAVEOPT);
    channel.writeAndFlush(greeting.writeShort(FIXED_NEWSTYLE | NO_ZEROES));
  }

  @Override
  public void channelRead(ChannelHandlerContext context, Object message) {
    inbox.receive((ByteBuf) message);
    boolean progressed = true;
    while (progressed && !closing && successor == null) {
      progressed = negotiation == null ? readClientFlags() : readOption(negotiation);
    }
    if (successor != null) {
      context.pipeline().replace(this, null, successor);
    } else if (closing) {
      inbox.clear();
    }
  }

  /** TLS answers some records by itself, and those answers must not pile up either. */
  @Override
  public void channelReadComplete(ChannelHandlerContext context) {
    if (tls != null && !channel.isWritable()) {
      closeNow();
    }
  }

  private boolean readClientFlags() {
    if (!inbox.unread().isReadable(Integer.BYTES)) {
      return false;
    }
    int flags = inbox.unread().readInt();
    // Plain newstyle has no TLS, and must not be a way around it.
    boolean lacksTls = service.tls() != null && (flags & FIXED_NEWSTYLE) == 0;
    if (lacksTls || (flags & ~(FIXED_NEWSTYLE | NO_ZEROES)) != 0) {
      closeAfterReplies();
      return false;
    }
    Encryption encryption = service.tls() == null ? Encryption.NOT_OFFERED : Encryption.AWAITED;
    negotiation =
        new Negotiation(service.export(), (flags & NO_ZEROES) == 0, encryption, this::admit);
    return true;
  }

  private boolean readOption(Negotiation negotiation) {
    ByteBuf in = inbox.unread();
    if (inbox.drain() > 0 || !in.isReadable(HEADER_BYTES)) {
      return false;
    }
    // A client must await each answer, so answers that pile up mean a broken one.
    if (in.getLong(in.readerIndex()) != IHAVEOPT || !channel.isWritable()) {
      closeNow();
      return false;
    }
    int option = in.getInt(in.readerIndex() + OPTION_OFFSET);
    long lengthBytes = in.getUnsignedInt(in.readerIndex() + LENGTH_OFFSET);
    boolean oversized = lengthBytes > Limits.MAX_OPTION_BYTES;
    if (!oversized && in.readableBytes() < HEADER_BYTES + lengthBytes) {
      return false;
    }
    in.skipBytes(HEADER_BYTES);
    ByteBuf out = Unpooled.buffer();
    Negotiation.Next next;
    if (oversized) {
      inbox.skip(lengthBytes);
      next = negotiation.answerOversized(option, out);
    } else {
      next = negotiation.answer(option, in.readSlice((int) lengthBytes), out);
    }
    if (next == Negotiation.Next.TLS) {
      startTls(out);
      return false;
    }
    channel.writeAndFlush(out);
    if (next == Negotiation.Next.CLOSE || lengthBytes > Limits.MAX_SKIPPED_BYTES) {
      closeAfterReplies();
    }
    return next == Negotiation.Next.OPTION;
  }

  /**
   * Anyone on the path could have added what follows the option in plain text, so it must never be
   * parsed. What has arrived ends the connection here, and what is still to come does so in TLS.
   */
  private void startTls(ByteBuf acknowledgement) {
    if (inbox.unread().isReadable()) {
      acknowledgement.release();
      closeNow();
      return;
    }
    channel.writeAndFlush(acknowledgement);
    inbox.expectCiphertext();
    tls = Objects.requireNonNull(service.tls()).newHandler(channel.alloc());
    channel.pipeline().addFirst(tls);
  }

  private boolean admit(Features features) {
    Transmission transmission = new Transmission(service, features, channel, inbox, peer);
    if (service.connections().admit(transmission)) {
      successor = transmission;
    }
    return successor != null;
  }

  private void closeNow() {
    closing = true;
    channel.close();
  }

  private void closeAfterReplies() {
    if (tls != null && !tls.handshakeFuture().isSuccess()) {
      closeNow(); // A write would wait for the rest of TLS's handshake.
      return;
    }
    closing = true;
    channel.writeAndFlush(Unpooled.EMPTY_BUFFER).addListener(ChannelFutureListener.CLOSE);
  }

  @Override
  public void userEventTriggered(ChannelHandlerContext context, Object event) {
    if (event instanceof ChannelInputShutdownEvent || event instanceof SslCloseCompletionEvent) {
      closeAfterReplies();
    }
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    service.problems().connectionFailed(cause);
    closeNow();
  }

  @Override
  public void handlerRemoved(ChannelHandlerContext context) {
    if (deadline != null) {
      deadline.cancel(false);
    }
    if (successor == null) {
      inbox.release();
    }
    service.connections().endHandshake(channel);
  }
}
