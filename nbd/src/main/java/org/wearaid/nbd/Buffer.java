package org.wearaid.nbd;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.lang.foreign.MemorySegment;

/**
 * The native memory of one request. The reply's header ends where the data begins, so a read goes
 * from the device to the socket as one piece and is never copied. Owned by whoever holds the
 * request.
 *
 * <pre>
 * 0                      DATA_OFFSET
 * | ......... | header   | data, aligned to 4 KiB |
 * </pre>
 *
 * @param memory the whole, as the device sees it
 * @param bytes the same, as Netty sees it
 */
record Buffer(MemorySegment memory, ByteBuf bytes) {
  static final int DATA_OFFSET = 4096;

  Buffer(MemorySegment memory) {
    // Netty releases what it has sent or filled, but this memory is the pool's to free.
    this(memory, Unpooled.unreleasableBuffer(Unpooled.wrappedBuffer(memory.asByteBuffer())));
  }

  int capacityBytes() {
    return (int) memory.byteSize() - DATA_OFFSET;
  }

  MemorySegment data(long lengthBytes) {
    return memory.asSlice(DATA_OFFSET, lengthBytes);
  }

  /** An empty view that is full once {@code lengthBytes} of data have been written to it. */
  ByteBuf payload(int lengthBytes) {
    return bytes.slice(DATA_OFFSET, lengthBytes).clear();
  }

  /** Positions {@link #bytes} for writing a header of this length. */
  ByteBuf header(int lengthBytes) {
    return bytes.setIndex(DATA_OFFSET - lengthBytes, DATA_OFFSET - lengthBytes);
  }
}
