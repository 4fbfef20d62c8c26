package org.wearaid.nbd;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.channel.DefaultMaxMessagesRecvByteBufAllocator;
import org.jspecify.annotations.Nullable;

/**
 * What a connection has received and not yet parsed. It tells Netty where to receive: at its own
 * end, or straight into the buffer of a long write. Owned by the connection's event loop.
 */
final class Inbox extends DefaultMaxMessagesRecvByteBufAllocator {
  private static final int CAPACITY_BYTES = 128 << 10;

  /**
   * Once the peer hangs up, Netty empties the socket whether asked to or not. Only then does the
   * inbox grow, and this is more than a socket holds.
   */
  private static final int MAX_CAPACITY_BYTES = 64 << 20;

  /** Below this, a copy is cheaper than a system call of its own. */
  private static final int MIN_RECEIVE_BYTES = 32 << 10;

  private static final int CIPHERTEXT_BYTES = 64 << 10;
  private static final int MAX_RECEIVES_PER_BATCH = 16;

  private final ByteBuf unread;
  private @Nullable ByteBuf payload;
  private long skipBytes;
  private boolean isEncrypted;

  Inbox(ByteBufAllocator allocator) {
    super(MAX_RECEIVES_PER_BATCH);
    unread = allocator.directBuffer(CAPACITY_BYTES, MAX_CAPACITY_BYTES);
  }

  /** The bytes to parse. Reading from it consumes them. */
  ByteBuf unread() {
    return unread;
  }

  /** Takes over a buffer that came down the pipeline. */
  @SuppressWarnings("ReferenceEquality") // ByteBuf.equals compares content.
  void receive(ByteBuf message) {
    try {
      if (message != unread && message != payload) {
        unread.discardSomeReadBytes().writeBytes(message);
      }
    } finally {
      message.release();
    }
  }

  /** From now on the socket's bytes are not the inbox's, and get buffers of their own. */
  void expectCiphertext() {
    isEncrypted = true;
  }

  /** Directs the next bytes into {@code target} until it is full. */
  void divert(ByteBuf target) {
    payload = target;
  }

  /** Drops the next {@code lengthBytes} as they arrive. */
  void skip(long lengthBytes) {
    skipBytes = lengthBytes;
  }

  /** Diverts or skips what has arrived, and returns how many more bytes that will take. */
  long drain() {
    if (payload != null) {
      payload.writeBytes(unread, Math.min(unread.readableBytes(), payload.writableBytes()));
      if (payload.isWritable()) {
        return payload.writableBytes();
      }
      payload = null;
    }
    int dropped = (int) Math.min(skipBytes, unread.readableBytes());
    unread.skipBytes(dropped);
    skipBytes -= dropped;
    return skipBytes;
  }

  /** Forgets all that is unread, and lets go of a payload's buffer. */
  void clear() {
    payload = null;
    skipBytes = 0;
    unread.clear();
  }

  void release() {
    unread.release();
  }

  @Override
  public ExtendedHandle newHandle() {
    return new MaxMessageHandle() {
      @Override
      public int guess() {
        return CAPACITY_BYTES;
      }

      @Override
      public ByteBuf allocate(ByteBufAllocator allocator) {
        return isEncrypted ? allocator.directBuffer(CIPHERTEXT_BYTES) : nextTarget().retain();
      }
    };
  }

  private ByteBuf nextTarget() {
    if (!unread.isReadable()) {
      unread.clear();
      return payload != null && payload.isWritable(MIN_RECEIVE_BYTES) ? payload : unread;
    }
    if (!unread.isWritable(MIN_RECEIVE_BYTES)) {
      unread.discardReadBytes().ensureWritable(MIN_RECEIVE_BYTES);
    }
    return unread;
  }
}
