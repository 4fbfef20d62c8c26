package org.wearaid.daemon.fuse;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;

import java.io.ByteArrayOutputStream;
import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemorySegment;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;

/** The end of a libfuse channel that keeps what is sent on it. One thread uses it. */
final class ReplyCatcher {
  private static final FunctionDescriptor SEND =
      FunctionDescriptor.of(JAVA_INT, JAVA_LONG, JAVA_LONG, JAVA_LONG);
  private static final int IOVEC_BYTES = 16;

  private final ByteArrayOutputStream sent = new ByteArrayOutputStream();

  /** A {@code struct fuse_chan_ops}: receive, send and destroy, of which it has only send. */
  MemorySegment table(Arena arena) {
    MethodHandle send;
    try {
      send = MethodHandles.lookup().bind(this, "send", SEND.toMethodType());
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("send does not fit its descriptor", e);
    }
    long function = Linker.nativeLinker().upcallStub(send, SEND, arena).address();
    return arena.allocateFrom(JAVA_LONG, 0, function, 0);
  }

  MemorySegment reply(Arena arena) {
    return arena.allocateFrom(JAVA_BYTE, sent.toByteArray());
  }

  /** Called by libfuse, with an array of {@code struct iovec}. */
  int send(long channel, long vectorAddress, long pieceCount) {
    MemorySegment vector = at(vectorAddress, pieceCount * IOVEC_BYTES);
    for (long i = 0; i < pieceCount; i++) {
      MemorySegment piece =
          at(vector.getAtIndex(JAVA_LONG, 2 * i), vector.getAtIndex(JAVA_LONG, 2 * i + 1));
      sent.writeBytes(piece.toArray(JAVA_BYTE));
    }
    return 0;
  }

  private static MemorySegment at(long address, long lengthBytes) {
    return MemorySegment.ofAddress(address).reinterpret(lengthBytes);
  }
}
