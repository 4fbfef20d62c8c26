package org.wearaid.daemon.linux;

import java.io.IOException;
import java.lang.foreign.Arena;
import java.nio.file.Path;

/** An open file descriptor. */
public record Handle(int number) implements AutoCloseable {
  public static final int O_RDONLY = 0;
  public static final int O_RDWR = 2;
  public static final int O_EXCL = 0200;

  public static Handle open(Path path, int flags) throws IOException {
    return new Handle(Errno.check("open " + path, tryOpen(path, flags)));
  }

  /** The descriptor's number, or minus errno. */
  public static int tryOpen(Path path, int flags) {
    try (Arena arena = Arena.ofConfined()) {
      return Native.libc("open").attempt(arena.allocateFrom(path.toString()).address(), flags);
    }
  }

  /** The result, or minus errno. */
  public int ioctl(long request, long argument) {
    return Native.libc("ioctl").attempt(number, request, argument);
  }

  @Override
  public void close() {
    long _ = Native.libc("close").call(number);
  }
}
