package org.wearaid.daemon.attach;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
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
  private static final int MSG_WAITALL = 0x100;
  private static final long IHAVEOPT = 0x49484156454f5054L;
  private static final int FIXED_NEWSTYLE_AND_NO_ZEROES = 3;
  private static final int OPT_EXPORT_NAME = 1;
  private static final int GREETING_BYTES = 18;
  private static final int CHOICE_BYTES = 20;
  private static final int EXPORT_BYTES = 10;

  /** Connects to the export with the empty name. */
  static NbdConnection open(Endpoint endpoint) throws IOException {
    String action = "connect to " + endpoint;
    byte[] address = addressOf(endpoint);
    int family = ByteBuffer.wrap(address).order(ByteOrder.nativeOrder()).getShort();
    Handle socket = new Handle(Native.libc("socket").require(action, family, SOCK_STREAM, 0));
    try (Arena arena = Arena.ofConfined()) {
      long where = arena.allocateFrom(JAVA_BYTE, address).address();
      Native.libc("connect").require(action, socket.number(), where, address.length);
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
      return new NbdConnection(socket, export.getLong(), export.getChar());
    } catch (IOException e) {
      socket.close();
      throw e;
    }
  }

  private static ByteBuffer receive(Handle socket, MemorySegment target) throws IOException {
    Native receive = Native.libc("recv");
    for (long done = 0; done < target.byteSize(); ) {
      int count =
          receive.attempt(
              socket.number(), target.address() + done, target.byteSize() - done, MSG_WAITALL);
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
