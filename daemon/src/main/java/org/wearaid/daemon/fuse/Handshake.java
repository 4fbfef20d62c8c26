package org.wearaid.daemon.fuse;

import static java.lang.foreign.ValueLayout.JAVA_INT_UNALIGNED;

import java.lang.foreign.MemorySegment;

/**
 * The first request of a mount, FUSE_INIT, and what libfuse 2 leaves out of its reply. The layouts
 * are those of linux/fuse.h.
 *
 * <p>Linux cuts a long request into pieces of 128 KiB. Without FUSE_ASYNC_DIO it sends them in
 * turn, and reports the bytes before one that failed as a success; qemu takes that for the file's
 * end, and fills in zeroes. With it, a failed piece fails the whole of an asynchronous direct
 * request. libfuse 2 is older than the flag, but the kernel takes it at any version.
 */
final class Handshake {
  private static final int FUSE_INIT = 26;
  private static final int FUSE_ASYNC_DIO = 1 << 15;
  private static final int OPCODE_OFFSET = 4;

  // After either header come major, minor, max_readahead and flags, of 4 bytes each.
  private static final int REQUEST_FLAGS_OFFSET = 40 + 12;
  private static final int REPLY_FLAGS_OFFSET = 16 + 12;

  private Handshake() {}

  static boolean isInit(MemorySegment request) {
    return request.get(JAVA_INT_UNALIGNED, OPCODE_OFFSET) == FUSE_INIT;
  }

  /** Adds FUSE_ASYNC_DIO to the reply. False if the kernel lacks it, or the reply is a refusal. */
  static boolean addAsyncDirectIo(MemorySegment request, MemorySegment reply) {
    if (request.byteSize() < REQUEST_FLAGS_OFFSET + Integer.BYTES
        || reply.byteSize() < REPLY_FLAGS_OFFSET + Integer.BYTES
        || (request.get(JAVA_INT_UNALIGNED, REQUEST_FLAGS_OFFSET) & FUSE_ASYNC_DIO) == 0) {
      return false;
    }
    int flags = reply.get(JAVA_INT_UNALIGNED, REPLY_FLAGS_OFFSET);
    reply.set(JAVA_INT_UNALIGNED, REPLY_FLAGS_OFFSET, flags | FUSE_ASYNC_DIO);
    return true;
  }
}
