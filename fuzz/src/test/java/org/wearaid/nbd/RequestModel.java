package org.wearaid.nbd;

import static org.assertj.core.api.Assertions.assertThat;
import static org.wearaid.nbd.Wire.BLOCK_STATUS;
import static org.wearaid.nbd.Wire.DISC;
import static org.wearaid.nbd.Wire.EINVAL;
import static org.wearaid.nbd.Wire.FLUSH;
import static org.wearaid.nbd.Wire.FUA;
import static org.wearaid.nbd.Wire.MIB;
import static org.wearaid.nbd.Wire.READ;
import static org.wearaid.nbd.Wire.TRIM;
import static org.wearaid.nbd.Wire.WRITE;
import static org.wearaid.nbd.Wire.WRITE_ZEROES;

import java.io.DataInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.wearaid.block.BlockDevice;

/** What docs/nbd.md says must come of a stream of requests. It shares no code with the server. */
final class RequestModel {
  private static final int MAGIC = ByteBuffer.wrap(Wire.disconnect()).getInt();

  /** For a read or a block status, {@code range} is what the device held there at the time. */
  private record Expected(int type, int flags, int error, ByteBuffer range) {}

  private final OptionModel options;
  private final BlockDevice device;
  private final Map<Long, Expected> replies = new HashMap<>();
  final byte[] content;
  int successCount;
  boolean closes;
  boolean disconnects;

  /** Writes a number into each cookie's low half, so that replies can be told apart. */
  RequestModel(ByteBuffer in, OptionModel options, BlockDevice device) {
    this.options = options;
    this.device = device;
    content = new byte[Math.toIntExact(device.sizeBytes())];
    while (options.transmits && !closes && in.remaining() >= 28) {
      closes = in.getInt() != MAGIC;
      int flags = in.getChar();
      int type = in.getChar();
      long cookie = in.putInt(in.position() + 4, replies.size()).getLong();
      long offsetBytes = in.getLong();
      long lengthBytes = Integer.toUnsignedLong(in.getInt());
      disconnects = !closes && type == DISC;
      closes |= disconnects;
      boolean endless = type == WRITE && lengthBytes > 64 * MIB;
      long payloadBytes = type == WRITE && !endless ? lengthBytes : 0;
      if (closes || payloadBytes > in.remaining()) {
        return;
      }
      byte[] payload = new byte[(int) payloadBytes];
      in.get(payload);
      int error = error(type, flags, offsetBytes, lengthBytes);
      byte[] range = {};
      if (error == 0 && type != FLUSH) {
        range = apply(type, (int) offsetBytes, (int) lengthBytes, payload);
      }
      successCount += error == 0 ? 1 : 0;
      replies.put(cookie, new Expected(type, flags, error, ByteBuffer.wrap(range)));
      closes = endless;
    }
  }

  private int error(int type, int flags, long offsetBytes, long lengthBytes) {
    int allowedFlags =
        switch (type) {
          case READ -> options.structured ? FUA | Wire.DF : FUA;
          case WRITE, FLUSH, TRIM -> FUA;
          case WRITE_ZEROES -> FUA | Wire.NO_HOLE;
          case BLOCK_STATUS -> options.blockStatus ? FUA | Wire.REQ_ONE : 0;
          default -> 0;
        };
    boolean writes = type == WRITE || type == WRITE_ZEROES;
    if (allowedFlags == 0 || (flags & ~allowedFlags) != 0) {
      return EINVAL;
    } else if (type == FLUSH) {
      return 0;
    } else if (device.isReadOnly() && (writes || type == TRIM)) {
      return Wire.EPERM;
    } else if (type == WRITE && lengthBytes > 32 * MIB) {
      return EINVAL;
    } else if (Long.compareUnsigned(offsetBytes, content.length) > 0
        || offsetBytes + lengthBytes > content.length) {
      return writes ? Wire.ENOSPC : EINVAL;
    }
    boolean aligned = (offsetBytes | lengthBytes) % device.alignmentBytes() == 0;
    return aligned && (lengthBytes > 0 || type != BLOCK_STATUS) ? 0 : EINVAL;
  }

  private byte[] apply(int type, int offsetBytes, int lengthBytes, byte[] payload) {
    if (type == READ || type == BLOCK_STATUS) {
      return Arrays.copyOfRange(content, offsetBytes, offsetBytes + lengthBytes);
    }
    System.arraycopy(Arrays.copyOf(payload, lengthBytes), 0, content, offsetBytes, lengthBytes);
    return new byte[0];
  }

  int requestCount() {
    return replies.size();
  }

  /** Reads the rest of what the server sent: replies in any order. Returns how many are missing. */
  int check(DataInputStream sent) throws IOException {
    Map<Long, Expected> unanswered = new HashMap<>(replies);
    while (sent.available() > 0) {
      sent.mark(16);
      long cookie = Wire.readBytes(sent, 16).getLong(8);
      sent.reset();
      Expected expected = unanswered.remove(cookie);
      assertThat(expected).as("the request with cookie %x", cookie).isNotNull();
      Wire.Reply reply = Wire.readReply(sent, expected.range().capacity());
      assertThat(reply.error()).as("%s", expected).isEqualTo(expected.error());
      boolean simple = reply.chunkType() == Wire.Reply.SIMPLE;
      if (expected.type() == READ || !options.structured) {
        assertThat(simple).isNotEqualTo(options.structured);
      }
      if (reply.error() == 0 && expected.type() == BLOCK_STATUS) {
        checkExtents(reply.data().position(Integer.BYTES), expected);
      } else if (reply.error() == 0) {
        assertThat(ByteBuffer.wrap(reply.content()).mismatch(expected.range())).isEqualTo(-1);
      }
    }
    return unanswered.size();
  }

  private static void checkExtents(ByteBuffer extents, Expected expected) {
    boolean one = (expected.flags() & Wire.REQ_ONE) != 0;
    assertThat(extents.remaining()).isBetween(8, one ? 8 : Integer.MAX_VALUE);
    ByteBuffer range = expected.range();
    while (extents.hasRemaining()) {
      int lengthBytes = extents.getInt();
      assertThat(lengthBytes).isBetween(1, range.remaining());
      byte[] held = new byte[lengthBytes];
      range.get(held);
      if ((extents.getInt() & 2) != 0) {
        assertThat(Arrays.mismatch(held, new byte[lengthBytes])).as("called zero").isEqualTo(-1);
      }
    }
  }
}
