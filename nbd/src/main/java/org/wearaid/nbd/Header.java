package org.wearaid.nbd;

import io.netty.buffer.ByteBuf;
import org.jspecify.annotations.Nullable;
import org.wearaid.block.BlockDevice;

/**
 * The fixed part of a request, and the rules that it must meet.
 *
 * <pre>
 * 0           4           6          8            16           24           28
 * | magic u32 | flags u16 | type u16 | cookie u64 | offset u64 | length u32 |
 * </pre>
 *
 * @param offsetBytes negative if the client sent 2^63 or more
 */
record Header(int flags, Command command, long cookie, long offsetBytes, long lengthBytes) {
  static final int BYTES = 28;

  static final int FUA = 1;
  static final int NO_HOLE = 1 << 1;
  static final int DONT_FRAGMENT = 1 << 2;
  static final int ONE_EXTENT = 1 << 3;

  private static final int MAGIC = 0x25609513;

  /** Parses the header at {@code index}, or returns null if those bytes are not one. */
  static @Nullable Header at(ByteBuf in, int index) {
    if (in.getInt(index) != MAGIC) {
      return null;
    }
    return new Header(
        in.getUnsignedShort(index + 4),
        Command.of(in.getUnsignedShort(index + 6)),
        in.getLong(index + 8),
        in.getLong(index + 16),
        in.getUnsignedInt(index + 24));
  }

  boolean has(int flag) {
    return (flags & flag) != 0;
  }

  /** How much follows the header, whether or not the request is valid. */
  long payloadBytes() {
    return command == Command.WRITE ? lengthBytes : 0;
  }

  /** Why the request must not reach the device, or null if it may. */
  @Nullable Fault check(BlockDevice device, Features features) {
    if (command == Command.UNKNOWN) {
      return Fault.UNKNOWN_COMMAND;
    }
    if (has(~allowedFlags(features))) {
      return Fault.UNKNOWN_FLAG;
    }
    if (command.isChange() && device.isReadOnly()) {
      return Fault.READ_ONLY;
    }
    if (command == Command.BLOCK_STATUS && !features.blockStatus()) {
      return Fault.NO_CONTEXT;
    }
    return command == Command.FLUSH ? null : checkRange(device);
  }

  private @Nullable Fault checkRange(BlockDevice device) {
    boolean carriesData = command == Command.READ || command == Command.WRITE;
    if (carriesData && lengthBytes > Limits.MAX_PAYLOAD_BYTES) {
      return Fault.TOO_LONG;
    }
    if (offsetBytes < 0 || offsetBytes > device.sizeBytes() - lengthBytes) {
      boolean writes = command == Command.WRITE || command == Command.WRITE_ZEROES;
      return writes ? Fault.WRITE_PAST_END : Fault.PAST_END;
    }
    int alignmentBytes = device.alignmentBytes();
    if (offsetBytes % alignmentBytes != 0 || lengthBytes % alignmentBytes != 0) {
      return Fault.UNALIGNED;
    }
    return command == Command.BLOCK_STATUS && lengthBytes == 0 ? Fault.EMPTY_RANGE : null;
  }

  /** The protocol allows FUA on every command, since some clients set it on all. */
  private int allowedFlags(Features features) {
    return switch (command) {
      case READ -> features.structuredReplies() ? FUA | DONT_FRAGMENT : FUA;
      case WRITE_ZEROES -> FUA | NO_HOLE;
      case BLOCK_STATUS -> FUA | ONE_EXTENT;
      default -> FUA;
    };
  }
}
