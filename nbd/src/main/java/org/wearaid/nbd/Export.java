package org.wearaid.nbd;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import java.util.Arrays;
import org.wearaid.block.BlockDevice;

/** A device under its name, as clients are told of it. Immutable. */
final class Export {
  private static final int MAX_NAME_BYTES = 4096;

  private static final int HAS_FLAGS = 1;
  private static final int READ_ONLY = 1 << 1;
  private static final int SEND_FLUSH = 1 << 2;
  private static final int SEND_FUA = 1 << 3;
  private static final int SEND_TRIM = 1 << 5;
  private static final int SEND_WRITE_ZEROES = 1 << 6;
  private static final int SEND_DF = 1 << 7;
  private static final int CAN_MULTI_CONN = 1 << 8;

  private final byte[] name;
  private final BlockDevice device;

  Export(String name, BlockDevice device) {
    this.name = name.getBytes(UTF_8);
    this.device = device;
    if (this.name.length > MAX_NAME_BYTES || name.indexOf('\0') >= 0) {
      throw new IllegalArgumentException(
          "an NBD export name has at most " + MAX_NAME_BYTES + " bytes and no NUL");
    }
  }

  byte[] name() {
    return name.clone();
  }

  BlockDevice device() {
    return device;
  }

  /** The empty name stands for a server's default export, and this is the only one. */
  boolean answersTo(ByteBuf requested) {
    return !requested.isReadable() || Arrays.equals(name, ByteBufUtil.getBytes(requested));
  }

  /** Multi-conn holds because the server caches nothing and a flush covers the whole device. */
  int transmissionFlags(boolean structuredReplies) {
    return HAS_FLAGS
        | SEND_FLUSH
        | SEND_FUA
        | CAN_MULTI_CONN
        | (device.isReadOnly() ? READ_ONLY : SEND_TRIM | SEND_WRITE_ZEROES)
        | (structuredReplies ? SEND_DF : 0);
  }
}
