package org.wearaid.nbd;

import static java.lang.foreign.ValueLayout.ADDRESS;
import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;
import static java.lang.foreign.ValueLayout.JAVA_SHORT;

import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemoryLayout;
import java.lang.foreign.MemorySegment;
import java.lang.invoke.MethodHandle;
import org.jspecify.annotations.Nullable;

/** The system calls that Netty and the JDK lack. Constants are Linux's, on x86-64 and AArch64. */
final class Libc {
  static final int ENOENT = 2;
  static final int EINTR = 4;
  static final int EAGAIN = 11;
  static final int EADDRINUSE = 98;
  static final int ECONNREFUSED = 111;

  /** The size of {@code sun_path}, less the terminating zero. */
  static final int MAX_SOCKET_PATH_BYTES = 107;

  private static final short AF_UNIX = 1;
  private static final int SOCK_STREAM = 0x1;
  private static final int SOCK_NONBLOCK = 0x800;
  private static final int SOCK_CLOEXEC = 0x80000;
  private static final int MSG_NOSIGNAL = 0x4000;
  private static final int SHUT_RDWR = 2;
  private static final int PROT_READ_WRITE = 0x1 | 0x2;
  private static final int MAP_PRIVATE_ANONYMOUS = 0x2 | 0x20;
  private static final short POLLRDHUP = 0x2000;
  private static final long SIOCOUTQ = 0x5411;

  private static final Linker.Option ERRNO = Linker.Option.captureCallState("errno");
  private static final MethodHandle SOCKET = link("socket", ints(JAVA_INT, JAVA_INT), ERRNO);
  private static final MethodHandle FCHMOD = link("fchmod", ints(JAVA_INT), ERRNO);
  private static final MethodHandle BIND = link("bind", ints(ADDRESS, JAVA_INT), ERRNO);
  private static final MethodHandle CONNECT = link("connect", ints(ADDRESS, JAVA_INT), ERRNO);
  private static final MethodHandle LISTEN = link("listen", ints(JAVA_INT), ERRNO);
  private static final MethodHandle ACCEPT =
      link("accept4", ints(ADDRESS, ADDRESS, JAVA_INT), ERRNO);
  private static final MethodHandle RECV = link("recv", transfer(), ERRNO);
  private static final MethodHandle SEND = link("send", transfer(), ERRNO);
  private static final MethodHandle SHUTDOWN = link("shutdown", ints(JAVA_INT), ERRNO);
  private static final MethodHandle CLOSE = link("close", ints(), ERRNO);
  private static final MethodHandle STRERROR =
      link("strerror", FunctionDescriptor.of(ADDRESS, JAVA_INT));
  private static final MethodHandle MMAP =
      link(
          "mmap",
          FunctionDescriptor.of(
              ADDRESS, ADDRESS, JAVA_LONG, JAVA_INT, JAVA_INT, JAVA_INT, JAVA_LONG));
  private static final MethodHandle MUNMAP =
      link("munmap", FunctionDescriptor.ofVoid(ADDRESS, JAVA_LONG));
  private static final MethodHandle POLL =
      link(
          "poll",
          FunctionDescriptor.of(JAVA_INT, ADDRESS, JAVA_LONG, JAVA_INT),
          Linker.Option.critical(true));
  private static final MethodHandle IOCTL =
      link("ioctl", ints(JAVA_LONG, ADDRESS), Linker.Option.firstVariadicArg(2), ERRNO);

  private Libc() {}

  /** A failed call. Its message is the system's text for the error. */
  static final class Failure extends IOException {
    final int errno;

    private Failure(int errno) {
      super(((MemorySegment) call(STRERROR, errno)).reinterpret(1024).getString(0));
      this.errno = errno;
    }
  }

  /** Returns the descriptor of a new Unix stream socket. */
  static int unixSocket(boolean blocking) throws Failure {
    int type = SOCK_STREAM | SOCK_CLOEXEC | (blocking ? 0 : SOCK_NONBLOCK);
    return checked(SOCKET, (int) AF_UNIX, type, 0);
  }

  static void fchmod(int fd, int mode) throws Failure {
    checked(FCHMOD, fd, mode);
  }

  static void bind(int fd, byte[] path) throws Failure {
    withAddress(BIND, fd, path);
  }

  static void connect(int fd, byte[] path) throws Failure {
    withAddress(CONNECT, fd, path);
  }

  static void listen(int fd, int backlog) throws Failure {
    checked(LISTEN, fd, backlog);
  }

  static int accept(int fd) throws Failure {
    return checked(ACCEPT, fd, MemorySegment.NULL, MemorySegment.NULL, SOCK_CLOEXEC);
  }

  static int receive(int fd, MemorySegment target) throws Failure {
    return checked(RECV, fd, target, target.byteSize(), 0);
  }

  static int send(int fd, MemorySegment source) throws Failure {
    return checked(SEND, fd, source, source.byteSize(), MSG_NOSIGNAL);
  }

  static void shutdown(int fd) throws Failure {
    checked(SHUTDOWN, fd, SHUT_RDWR);
  }

  static void close(int fd) throws Failure {
    checked(CLOSE, fd);
  }

  /** Whether the peer has stopped sending, even if what it sent before is still unread. */
  static boolean hasHungUp(int fd) {
    // struct pollfd { int fd; short events; short revents; }. Errors are reported unasked.
    MemorySegment pollFd = MemorySegment.ofArray(new int[] {fd, 0});
    pollFd.set(JAVA_SHORT, Integer.BYTES, POLLRDHUP);
    try {
      return (int) POLL.invokeExact(pollFd, 1L, 0) > 0;
    } catch (Throwable e) {
      throw new IllegalStateException("cannot call poll", e);
    }
  }

  /** What a TCP socket has taken and its peer has not acknowledged; -1 if it will not say. */
  static int unacknowledgedBytes(int fd) {
    try (Arena arena = Arena.ofConfined()) {
      MemorySegment count = arena.allocate(JAVA_INT);
      checked(IOCTL, fd, SIOCOUTQ, count);
      return count.get(JAVA_INT, 0);
    } catch (Failure e) {
      return -1;
    }
  }

  /** Returns page-aligned memory that costs nothing until touched, or null if there is none. */
  static @Nullable MemorySegment map(long sizeBytes) {
    MemorySegment start =
        (MemorySegment)
            call(
                MMAP,
                MemorySegment.NULL,
                sizeBytes,
                PROT_READ_WRITE,
                MAP_PRIVATE_ANONYMOUS,
                -1,
                0L);
    return start.address() == -1 ? null : start.reinterpret(sizeBytes);
  }

  static void unmap(MemorySegment memory) {
    call(MUNMAP, memory, memory.byteSize());
  }

  private static void withAddress(MethodHandle function, int fd, byte[] path) throws Failure {
    try (Arena arena = Arena.ofConfined()) {
      MemorySegment address = arena.allocate(Short.BYTES + MAX_SOCKET_PATH_BYTES + 1, Short.BYTES);
      address.set(JAVA_SHORT, 0, AF_UNIX);
      MemorySegment.copy(path, 0, address, JAVA_BYTE, Short.BYTES, path.length);
      checked(function, fd, address, (int) address.byteSize());
    }
  }

  private static int checked(MethodHandle function, Object... arguments) throws Failure {
    try (Arena arena = Arena.ofConfined()) {
      MemorySegment errno = arena.allocate(Linker.Option.captureStateLayout());
      int result = ((Number) call(function.bindTo(errno), arguments)).intValue();
      if (result < 0) {
        throw new Failure(errno.get(JAVA_INT, 0));
      }
      return result;
    }
  }

  private static Object call(MethodHandle function, Object... arguments) {
    try {
      return function.invokeWithArguments(arguments);
    } catch (Throwable e) {
      throw new IllegalStateException("cannot call the C library", e);
    }
  }

  /** The signature {@code int f(int, rest...)}. */
  private static FunctionDescriptor ints(MemoryLayout... rest) {
    return FunctionDescriptor.of(JAVA_INT, JAVA_INT).appendArgumentLayouts(rest);
  }

  /** The signature of {@code send} and {@code recv}. */
  private static FunctionDescriptor transfer() {
    return ints(ADDRESS, JAVA_LONG, JAVA_INT).changeReturnLayout(JAVA_LONG);
  }

  private static MethodHandle link(String name, FunctionDescriptor type, Linker.Option... options) {
    Linker linker = Linker.nativeLinker();
    return linker.downcallHandle(linker.defaultLookup().findOrThrow(name), type, options);
  }
}
