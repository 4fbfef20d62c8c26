package org.wearaid.nbd;

import io.netty.buffer.ByteBuf;
import org.wearaid.block.Allocation;
import org.wearaid.block.ExtentSink;

/**
 * Collects a device's extents as block status descriptors (length u32, state u32), and joins
 * neighbours that are alike. Owned by the device until its request completes.
 */
final class ExtentList implements ExtentSink {
  private static final int DESCRIPTOR_BYTES = 8;
  private static final int MAX_DESCRIPTORS = 8192;
  private static final int STATE_HOLE = 1;
  private static final int STATE_ZERO = 1 << 1;

  private final ByteBuf descriptors;
  private long remainingBytes;

  /** Takes extents until they cover {@code rangeBytes} or fill {@code descriptors}. */
  ExtentList(ByteBuf descriptors, long rangeBytes) {
    this.descriptors = descriptors;
    this.remainingBytes = rangeBytes;
  }

  /** The room that the answer to a block status request may take. */
  static int capacityBytes(Header header) {
    return DESCRIPTOR_BYTES * (header.has(Header.ONE_EXTENT) ? 1 : MAX_DESCRIPTORS);
  }

  @Override
  public boolean accept(long lengthBytes, Allocation allocation) {
    long takenBytes = Math.min(lengthBytes, remainingBytes);
    if (takenBytes <= 0) {
      return false;
    }
    int state =
        switch (allocation) {
          case DATA -> 0;
          case ZERO -> STATE_ZERO;
          case HOLE -> STATE_HOLE | STATE_ZERO;
        };
    int last = descriptors.writerIndex() - DESCRIPTOR_BYTES;
    if (last >= 0 && descriptors.getInt(last + Integer.BYTES) == state) {
      // The sum is within the request's length, so it fits in 32 unsigned bits.
      descriptors.setInt(last, (int) (descriptors.getUnsignedInt(last) + takenBytes));
    } else if (descriptors.isWritable()) {
      descriptors.writeInt((int) takenBytes).writeInt(state);
    } else {
      takenBytes = remainingBytes; // Nothing after a gap may be joined to the last descriptor.
    }
    remainingBytes -= takenBytes;
    return remainingBytes > 0;
  }

  int sizeBytes() {
    return descriptors.writerIndex();
  }
}
