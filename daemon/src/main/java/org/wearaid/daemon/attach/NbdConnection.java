package org.wearaid.daemon.attach;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.lang.foreign.ValueLayout.JAVA_LONG;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.time.Duration;
import org.wearaid.daemon.linux.Errno;
import org.wearaid.daemon.linux.Handle;
import org.wearaid.daemon.linux.Native;
import org.wearaid.nbd.Endpoint;

/**
 * A socket that is past NBD's handshake, as the kernel wants it. Java's own sockets do not give up
 * their descriptors.
 *
 * @param flags the export's transmission flags
 */
record NbdConnection(Handle socket, long sizeBytes, int flags) implements AutoCloseable {
  private static final short AF_UNIX = 1;
  private static final short AF_INET = 2;
  private static final short AF_INET6 = 10;
  private static final int SOCK_STREAM = 1;
  private static final int SOL_SOCKET = 1;
  private static final int SO_RCVTIMEO = 20;
  private static final int SO_SNDTIMEO = 21;
  private static final int MSG_WAITALL = 0x100;
  private static final long IHAVEOPT = 0x49484156454f5054L;
  private static final int FIXED_NEWSTYLE_AND_NO_ZEROES = 3;
  private static final int OPT_EXPORT_NAME = 1;
  private static final int GREETING_BYTES = 18;
  private static final int CHOICE_BYTES = 20;
  private static final int EXPORT_BYTES = 10;

  /** Connects to the export with the empty name. No step waits for longer than the patience. */
  static NbdConnection open(Endpoint endpoint, Duration patience) throws IOException {
    String action = "connect to " + endpoint;
    byte[] address = addressOf(endpoint);
    int family = ByteBuffer.wrap(address).order(ByteOrder.nativeOrder()).getShort();
    Handle socket = new Handle(Native.libc("socket").require(action, family, SOCK_STREAM, 0));
    try (Arena arena = Arena.ofConfined()) {
      long where = arena.allocateFrom(JAVA_BYTE, address).address();
      limitWaits(socket, arena, patience);
      int result = Native.libc("connect").attempt(socket.number(), where, address.length);
      if (result == -Errno.EAGAIN || result == -Errno.EINPROGRESS) {
        throw silence();
      }
      Errno.check(action, result);
      if (receive(socket, arena.allocate(GREETING_BYTES)).getLong(Long.BYTES) != IHAVEOPT) {
        throw new IOException(endpoint + " does not speak NBD; restart the daemon");
      }
      MemorySegment choice = arena.allocate(CHOICE_BYTES);
      choice
          .asByteBuffer()
          .putInt(FIXED_NEWSTYLE_AND_NO_ZEROES)
          .putLong(IHAVEOPT)
          .putInt(OPT_EXPORT_NAME);
      Native.libc("write").require(action, socket.number(), choice.address(), CHOICE_BYTES);
      ByteBuffer export = receive(socket, arena.allocate(EXPORT_BYTES));
      // The kernel would keep the limit, and give up on a connection that is merely idle.
      limitWaits(socket, arena, Duration.ZERO);
      return new NbdConnection(socket, export.getLong(), export.getChar());
    } catch (IOException e) {
      socket.close();
      throw e;
    }
  }

  /** Zero is no limit. */
  private static void limitWaits(Handle socket, Arena arena, Duration limit) throws IOException {
    MemorySegment time =
        arena.allocateFrom(JAVA_LONG, limit.toSeconds(), limit.toNanosPart() / 1000);
    for (int option : new int[] {SO_RCVTIMEO, SO_SNDTIMEO}) {
      Native.libc("setsockopt")
          .require(
              "set a timeout",
              socket.number(),
              SOL_SOCKET,
              option,
              time.address(),
              time.byteSize());
    }
  }

  private static IOException silence() {
    return new IOException("the daemon does not answer on NBD; see whether it is suspended");
  }

  private static ByteBuffer receive(Handle socket, MemorySegment target) throws IOException {
    Native receive = Native.libc("recv");
    for (long done = 0; done < target.byteSize(); ) {
      int count =
          receive.attempt(
              socket.number(), target.address() + done, target.byteSize() - done, MSG_WAITALL);
      if (count == -Errno.EAGAIN) {
        throw silence();
      }
      if (count <= 0) {
        throw new IOException("the daemon hung up on the NBD handshake; see its log");
      }
      done += count;
    }
    return target.asByteBuffer();
  }

  /** A struct sockaddr: the family in this machine's byte order, the port in the network's. */
  private static byte[] addressOf(Endpoint endpoint) throws IOException {
    return switch (endpoint) {
      case Endpoint.Unix(Path path) -> {
        byte[] name = path.toString().getBytes(UTF_8);
        yield start(AF_UNIX, Short.BYTES + name.length).put(name).array();
      }
      case Endpoint.Tcp(String host, int port) -> {
        InetAddress address = InetAddress.getByName(host);
        yield address instanceof Inet6Address six
            ? start(AF_INET6, 28)
                .putShort((short) port)
                .putInt(0)
                .put(six.getAddress())
                .order(ByteOrder.nativeOrder())
                .putInt(six.getScopeId())
                .array()
            : start(AF_INET, 16).putShort((short) port).put(address.getAddress()).array();
      }
    };
  }

  private static ByteBuffer start(short family, int length) {
    return ByteBuffer.allocate(length)
        .order(ByteOrder.nativeOrder())
        .putShort(family)
        .order(ByteOrder.BIG_ENDIAN);
  }

  @Override
  public void close() {
    socket.close();
  }
}
