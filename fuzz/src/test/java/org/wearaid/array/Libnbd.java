package org.wearaid.array;

import static java.lang.foreign.ValueLayout.ADDRESS;
import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;

import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemoryLayout;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.SymbolLookup;
import java.lang.invoke.MethodHandle;
import java.nio.file.Path;
import org.wearaid.block.NoSpaceException;

/** One connection of libnbd, for one thread. */
@SuppressWarnings("restricted")
final class Libnbd implements AutoCloseable {
  private static final int ENOSPC = 28;
  private static final int FLAG_NO_HOLE = 2;
  private static final SymbolLookup LIBRARY =
      SymbolLookup.libraryLookup("libnbd.so.0", Arena.global());
  private static final MethodHandle CREATE = bind("create", ADDRESS);
  private static final MethodHandle CONNECT = bind("connect_unix", JAVA_INT, ADDRESS, ADDRESS);
  private static final MethodHandle READ = transfer("pread");
  private static final MethodHandle WRITE = transfer("pwrite");
  private static final MethodHandle ZERO =
      bind("zero", JAVA_INT, ADDRESS, JAVA_LONG, JAVA_LONG, JAVA_INT);
  private static final MethodHandle FLUSH = bind("flush", JAVA_INT, ADDRESS, JAVA_INT);
  private static final MethodHandle ERRNO = bind("get_errno", JAVA_INT);
  private static final MethodHandle CLOSE = bind("close", null, ADDRESS);

  private final Object handle = invoke(CREATE);

  Libnbd(Path socket) throws IOException {
    try (Arena arena = Arena.ofConfined()) {
      call(CONNECT, handle, arena.allocateFrom(socket.toString()));
    }
  }

  private static MethodHandle bind(String name, MemoryLayout result, MemoryLayout... arguments) {
    return Linker.nativeLinker()
        .downcallHandle(
            LIBRARY.findOrThrow("nbd_" + name),
            result == null
                ? FunctionDescriptor.ofVoid(arguments)
                : FunctionDescriptor.of(result, arguments));
  }

  private static MethodHandle transfer(String name) {
    return bind(name, JAVA_INT, ADDRESS, ADDRESS, JAVA_LONG, JAVA_LONG, JAVA_INT);
  }

  private static Object invoke(MethodHandle function, Object... arguments) {
    try {
      return function.invokeWithArguments(arguments);
    } catch (Throwable e) {
      throw new LinkageError("cannot call libnbd", e);
    }
  }

  private static void call(MethodHandle function, Object... arguments) throws IOException {
    if ((int) invoke(function, arguments) < 0) {
      int errno = (int) invoke(ERRNO);
      throw errno == ENOSPC ? new NoSpaceException("ENOSPC") : new IOException("errno " + errno);
    }
  }

  void read(long offsetBytes, byte[] data) throws IOException {
    try (Arena arena = Arena.ofConfined()) {
      MemorySegment buffer = arena.allocate(data.length);
      call(READ, handle, buffer, data.length, offsetBytes, 0);
      MemorySegment.ofArray(data).copyFrom(buffer);
    }
  }

  void write(long offsetBytes, byte[] data) throws IOException {
    try (Arena arena = Arena.ofConfined()) {
      call(WRITE, handle, arena.allocateFrom(JAVA_BYTE, data), data.length, offsetBytes, 0);
    }
  }

  void zero(long offsetBytes, long lengthBytes, boolean mayUnmap) throws IOException {
    call(ZERO, handle, lengthBytes, offsetBytes, mayUnmap ? 0 : FLAG_NO_HOLE);
  }

  void flush() throws IOException {
    call(FLUSH, handle, 0);
  }

  @Override
  public void close() {
    invoke(CLOSE, handle);
  }
}
