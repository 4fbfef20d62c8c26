package org.wearaid.daemon.linux;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.Closeable;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** The service manager's end of NOTIFY_SOCKET. */
public final class NotifySocket implements Closeable {
  private static final short AF_UNIX = 1;
  private static final int SOCK_DGRAM_NONBLOCK = 2 | 04000;
  private static final int POLLIN = 1;

  private final Arena arena = Arena.ofShared();
  private final Handle socket;

  /** Binds a path, or an abstract name that starts with a zero. */
  public NotifySocket(String name) throws IOException {
    socket = new Handle(Native.libc("socket").require("open", AF_UNIX, SOCK_DGRAM_NONBLOCK, 0));
    byte[] bytes = name.getBytes(UTF_8);
    ByteBuffer address = ByteBuffer.allocate(2 + bytes.length).order(ByteOrder.nativeOrder());
    long where =
        arena.allocateFrom(JAVA_BYTE, address.putShort(AF_UNIX).put(bytes).array()).address();
    Native.libc("bind").require("bind", socket.number(), where, address.capacity());
  }

  /** Waits for the next message. */
  public String next() throws IOException {
    long pollfd = arena.allocateFrom(JAVA_INT, socket.number(), POLLIN).address();
    Native.libc("poll").require("wait", pollfd, 1, 300_000);
    MemorySegment message = arena.allocate(256);
    int length =
        Native.libc("read").require("get a message", socket.number(), message.address(), 256);
    return new String(message.asSlice(0, length).toArray(JAVA_BYTE), UTF_8);
  }

  @Override
  public void close() {
    socket.close();
    arena.close();
  }
}
