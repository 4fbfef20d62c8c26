package org.wearaid.nbd;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.DataInput;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Random;

/** The client's side of the protocol. It shares no constant with the server, to check them too. */
final class Wire {
  static final int FIXED_NEWSTYLE = 1;
  static final int NO_ZEROES = 2;

  static final int OPT_EXPORT_NAME = 1;
  static final int OPT_ABORT = 2;
  static final int OPT_LIST = 3;
  static final int OPT_STARTTLS = 5;
  static final int OPT_INFO = 6;
  static final int OPT_GO = 7;
  static final int OPT_STRUCTURED_REPLY = 8;
  static final int OPT_LIST_META_CONTEXT = 9;
  static final int OPT_SET_META_CONTEXT = 10;

  static final int REP_ACK = 1;
  static final int REP_SERVER = 2;
  static final int REP_INFO = 3;
  static final int REP_META_CONTEXT = 4;
  static final int ERR_UNSUP = (1 << 31) + 1;
  static final int ERR_POLICY = (1 << 31) + 2;
  static final int ERR_INVALID = (1 << 31) + 3;
  static final int ERR_TLS_REQD = (1 << 31) + 5;
  static final int ERR_UNKNOWN = (1 << 31) + 6;
  static final int ERR_TOO_BIG = (1 << 31) + 9;

  static final int READ = 0;
  static final int WRITE = 1;
  static final int DISC = 2;
  static final int FLUSH = 3;
  static final int TRIM = 4;
  static final int CACHE = 5;
  static final int WRITE_ZEROES = 6;
  static final int BLOCK_STATUS = 7;

  static final int FUA = 1;
  static final int NO_HOLE = 2;
  static final int DF = 4;
  static final int REQ_ONE = 8;
  static final int FAST_ZERO = 16;

  static final int EPERM = 1;
  static final int EIO = 5;
  static final int EINVAL = 22;
  static final int ENOSPC = 28;

  static final int MIB = 1 << 20;
  static final long GIB = 1L << 30;

  private static final long IHAVEOPT = ByteBuffer.wrap("IHAVEOPT".getBytes(UTF_8)).getLong();

  record OptionReply(int option, int type, ByteBuffer data) {}

  /** For a structured read, {@code data} starts with the offset. */
  record Reply(long cookie, int error, int chunkType, ByteBuffer data) {
    static final int SIMPLE = -1;

    /** What a read returned. */
    byte[] content() {
      assertThat(error).isZero();
      ByteBuffer rest = data.duplicate().position(chunkType == 1 ? Long.BYTES : 0);
      byte[] content = new byte[rest.remaining()];
      rest.get(content);
      return content;
    }
  }

  private Wire() {}

  static byte[] int16(int value) {
    return ByteBuffer.allocate(2).putShort((short) value).array();
  }

  static byte[] int32(long value) {
    return ByteBuffer.allocate(4).putInt((int) value).array();
  }

  static byte[] int64(long value) {
    return ByteBuffer.allocate(8).putLong(value).array();
  }

  static byte[] string(String text) {
    return join(int32(text.getBytes(UTF_8).length), text.getBytes(UTF_8));
  }

  static byte[] join(byte[]... parts) {
    ByteArrayOutputStream joined = new ByteArrayOutputStream();
    for (byte[] part : parts) {
      joined.writeBytes(part);
    }
    return joined.toByteArray();
  }

  static byte[] noise(long seed, int lengthBytes) {
    byte[] noise = new byte[lengthBytes];
    new Random(seed).nextBytes(noise);
    return noise;
  }

  static byte[] optionHeader(int option, long lengthBytes) {
    return join(int64(IHAVEOPT), int32(option), int32(lengthBytes));
  }

  static byte[] option(int option, byte[]... data) {
    return join(optionHeader(option, join(data).length), join(data));
  }

  static byte[] go(String name) {
    return option(OPT_GO, string(name), int16(0));
  }

  static byte[] selectAllocation() {
    return option(OPT_SET_META_CONTEXT, string(""), int32(1), string("base:allocation"));
  }

  static byte[] request(int type, int flags, long cookie, long offsetBytes, long lengthBytes) {
    return join(
        int32(0x25609513),
        int16(flags),
        int16(type),
        int64(cookie),
        int64(offsetBytes),
        int32(lengthBytes));
  }

  static byte[] write(long cookie, long offsetBytes, byte[] data) {
    return join(request(WRITE, 0, cookie, offsetBytes, data.length), data);
  }

  static byte[] disconnect() {
    return request(DISC, 0, 0, 0, 0);
  }

  static void readGreeting(DataInput in) throws IOException {
    assertThat(readBytes(in, 18).array())
        .isEqualTo(join("NBDMAGICIHAVEOPT".getBytes(UTF_8), int16(FIXED_NEWSTYLE | NO_ZEROES)));
  }

  static OptionReply readOptionReply(DataInput in) throws IOException {
    assertThat(in.readLong()).isEqualTo(0x3e889045565a9L);
    return new OptionReply(in.readInt(), in.readInt(), readBytes(in, in.readInt()));
  }

  /** A simple reply does not say how much follows it, so the caller must. */
  static Reply readReply(DataInput in, int simpleDataBytes) throws IOException {
    int magic = in.readInt();
    if (magic == 0x67446698) {
      int error = in.readInt();
      long cookie = in.readLong();
      return new Reply(
          cookie, error, Reply.SIMPLE, readBytes(in, error == 0 ? simpleDataBytes : 0));
    }
    assertThat(magic).isEqualTo(0x668e33ef);
    assertThat(in.readUnsignedShort()).as("the flag for a last chunk").isEqualTo(1);
    int type = in.readUnsignedShort();
    long cookie = in.readLong();
    ByteBuffer data = readBytes(in, in.readInt());
    if (type != 0x8001) {
      return new Reply(cookie, 0, type, data);
    }
    assertThat(data.getInt(0)).isNotZero();
    assertThat(data.getShort(4) + 6).isEqualTo(data.capacity());
    return new Reply(cookie, data.getInt(0), type, data);
  }

  static ByteBuffer readBytes(DataInput in, int lengthBytes) throws IOException {
    byte[] bytes = new byte[lengthBytes];
    in.readFully(bytes);
    return ByteBuffer.wrap(bytes);
  }
}
