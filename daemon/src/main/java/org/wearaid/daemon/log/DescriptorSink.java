package org.wearaid.daemon.log;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.lang.foreign.ValueLayout.JAVA_INT;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import org.wearaid.daemon.linux.Errno;
import org.wearaid.daemon.linux.Native;

/** Waits for room in a file descriptor, even a non-blocking one, on which Java's streams fail. */
record DescriptorSink(int descriptor) implements LineQueue.Sink {
  private static final int POLLOUT = 4;
  private static final int NO_TIMEOUT = -1;
  private static final Native WRITE = Native.libc("write");
  private static final Native POLL = Native.libc("poll");

  @Override
  public boolean write(byte[] bytes) {
    try (Arena arena = Arena.ofConfined()) {
      MemorySegment left = arena.allocateFrom(JAVA_BYTE, bytes);
      long pollfd = arena.allocateFrom(JAVA_INT, descriptor, POLLOUT).address();
      while (left.byteSize() > 0) {
        int count = WRITE.attempt(descriptor, left.address(), left.byteSize());
        if (count > 0) {
          left = left.asSlice(count);
        } else if (count != -Errno.EAGAIN || POLL.attempt(pollfd, 1, NO_TIMEOUT) < 0) {
          return false;
        }
      }
      return true;
    }
  }
}
