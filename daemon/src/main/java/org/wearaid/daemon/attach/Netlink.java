package org.wearaid.daemon.attach;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.OptionalInt;
import org.wearaid.daemon.linux.Errno;
import org.wearaid.daemon.linux.Handle;
import org.wearaid.daemon.linux.Native;

/**
 * Requests to one family of the kernel's generic netlink.
 *
 * <pre>
 * message    length:4 family:2 flags:2 sequence:4 port:4 command:1 version:1 unused:2 attribute...
 * attribute  length:2 type:2 value, padded to 4 bytes
 * </pre>
 */
record Netlink(int family) {
  private static final int AF_NETLINK = 16;
  private static final int SOCK_RAW = 3;
  private static final int NETLINK_GENERIC = 16;
  private static final short REQUEST_AND_ACK = 0x1 | 0x4;
  private static final int NLMSG_ERROR = 2;
  private static final int NLA_F_NESTED = 0x8000;
  private static final int FAMILY_OFFSET = 4;
  private static final int ERROR_OFFSET = 16;
  private static final int ATTRIBUTES_OFFSET = 20;
  private static final int MAX_REPLY_BYTES = 8192;
  private static final Netlink CONTROLLER = new Netlink(0x10);
  private static final int CTRL_CMD_GETFAMILY = 3;
  private static final int CTRL_ATTR_FAMILY_NAME = 2;

  /** Both the controller's family id and NBD's index are attribute 1. */
  private static final int ANSWER = 1;

  /** Empty if the kernel lacks the family, or hides it from this network namespace. */
  static OptionalInt find(String name) throws IOException {
    int id = CONTROLLER.request(CTRL_CMD_GETFAMILY, text(CTRL_ATTR_FAMILY_NAME, name));
    return id == -Errno.ENOENT
        ? OptionalInt.empty()
        : OptionalInt.of(Errno.check("look for " + name, id));
  }

  static byte[] u32(int type, int value) {
    return attribute(type, buffer(Integer.BYTES).putInt(value).array());
  }

  static byte[] u64(int type, long value) {
    return attribute(type, buffer(Long.BYTES).putLong(value).array());
  }

  static byte[] text(int type, String value) {
    return attribute(type, (value + '\0').getBytes(UTF_8));
  }

  static byte[] nested(int type, byte[] inner) {
    return attribute(type | NLA_F_NESTED, inner);
  }

  private static byte[] attribute(int type, byte[] value) {
    int length = 4 + value.length;
    return buffer(padded(length))
        .putShort((short) length)
        .putShort((short) type)
        .put(value)
        .array();
  }

  private static int padded(int length) {
    return (length + 3) & ~3;
  }

  private static ByteBuffer buffer(int length) {
    return ByteBuffer.allocate(length).order(ByteOrder.nativeOrder());
  }

  /** Returns the number in the reply's attribute 1, 0 if there is no reply, or minus errno. */
  int request(int command, byte[]... attributes) throws IOException {
    int length = ATTRIBUTES_OFFSET + Arrays.stream(attributes).mapToInt(each -> each.length).sum();
    ByteBuffer message = ByteBuffer.allocate(length);
    message.order(ByteOrder.nativeOrder()).putInt(length).putShort((short) family);
    message
        .putShort(REQUEST_AND_ACK)
        .putLong(0)
        .put((byte) command)
        .put((byte) 1)
        .putShort((short) 0);
    Arrays.stream(attributes).forEach(message::put);
    String action = "talk to the kernel";
    try (Handle socket =
            new Handle(
                Native.libc("socket").require(action, AF_NETLINK, SOCK_RAW, NETLINK_GENERIC));
        Arena arena = Arena.ofConfined()) {
      long request = arena.allocateFrom(JAVA_BYTE, message.array()).address();
      Native.libc("write").require(action, socket.number(), request, length);
      MemorySegment reply = arena.allocate(MAX_REPLY_BYTES);
      // A reply, if there is one, comes before the acknowledgement, so the first message tells all.
      int count =
          Native.libc("read").require(action, socket.number(), reply.address(), MAX_REPLY_BYTES);
      return answerIn(reply.asSlice(0, count).asByteBuffer().order(ByteOrder.nativeOrder()));
    }
  }

  private static int answerIn(ByteBuffer reply) throws IOException {
    if (reply.getShort(FAMILY_OFFSET) == NLMSG_ERROR) {
      return reply.getInt(ERROR_OFFSET);
    }
    for (int at = ATTRIBUTES_OFFSET;
        at < reply.limit();
        at += padded(Math.max(4, reply.getShort(at)))) {
      if (reply.getShort(at + 2) == ANSWER) {
        return reply.getShort(at) == 4 + Short.BYTES ? reply.getChar(at + 4) : reply.getInt(at + 4);
      }
    }
    throw new IOException("the kernel's netlink reply has no answer; try attach --via fuse");
  }
}
