package org.wearaid.daemon.linux;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.lang.foreign.ValueLayout.JAVA_LONG;
import static java.lang.foreign.ValueLayout.JAVA_SHORT;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import org.slf4j.LoggerFactory;

/**
 * The service manager, reached as sd_notify(3) describes. Java has no datagrams on Unix sockets.
 *
 * @param socket a path, or an abstract name after {@code @}; empty if there is no manager
 */
public record Supervisor(String socket) {
  private static final short AF_UNIX = 1;
  private static final int SOCK_DGRAM_CLOEXEC = 2 | 0x80000;
  private static final int SOL_SOCKET = 1;
  private static final int SO_SNDTIMEO = 21;
  private static final int PATIENCE_SECONDS = 5;

  public static Supervisor ofThisProcess() {
    return new Supervisor(System.getenv().getOrDefault("NOTIFY_SOCKET", ""));
  }

  /** Sends a state such as {@code READY=1}. A failure is logged, and stops nothing. */
  public void tell(String state) {
    try {
      if (!socket.isEmpty()) {
        send(state);
      }
    } catch (IOException e) {
      LoggerFactory.getLogger(Supervisor.class).warn("Going on, but {}", e.getMessage());
    }
  }

  void send(String state) throws IOException {
    String action = "send " + state + " to NOTIFY_SOCKET " + socket;
    if (!socket.startsWith("/") && !socket.startsWith("@")) {
      throw new IOException("cannot " + action + ": it starts with neither / nor @");
    }
    try (Arena arena = Arena.ofConfined();
        Handle handle =
            new Handle(Native.libc("socket").require(action, AF_UNIX, SOCK_DGRAM_CLOEXEC, 0))) {
      int fd = handle.number();
      MemorySegment patience = arena.allocateFrom(JAVA_LONG, PATIENCE_SECONDS, 0);
      Native.libc("setsockopt")
          .require(action, fd, SOL_SOCKET, SO_SNDTIMEO, patience.address(), patience.byteSize());
      MemorySegment address = address(arena);
      Native.libc("connect").require(action, fd, address.address(), address.byteSize());
      MemorySegment message = arena.allocateFrom(JAVA_BYTE, state.getBytes(UTF_8));
      Native.libc("write").require(action, fd, message.address(), message.byteSize());
    }
  }

  /** A struct sockaddr_un of the exact length, since padding would be part of an abstract name. */
  private MemorySegment address(Arena arena) {
    byte[] name = socket.replaceFirst("^@", "\0").getBytes(UTF_8);
    MemorySegment address = arena.allocate(Short.BYTES + name.length, Short.BYTES);
    address.set(JAVA_SHORT, 0, AF_UNIX);
    MemorySegment.copy(name, 0, address, JAVA_BYTE, Short.BYTES, name.length);
    return address;
  }
}
