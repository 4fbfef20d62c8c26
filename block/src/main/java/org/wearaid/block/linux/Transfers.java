package org.wearaid.block.linux;

import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.ref.Reference;

/**
 * Moves bytes between any buffer and a descriptor, blocking. A buffer that the kernel cannot take
 * goes through the calling thread's own bounce buffer. Safe for all threads.
 */
final class Transfers {
  private static final int PAGE_BYTES = 4096;
  private static final int BOUNCE_BYTES = 256 * 1024;
  private static final ThreadLocal<MemorySegment> BOUNCE =
      ThreadLocal.withInitial(() -> Arena.ofAuto().allocate(BOUNCE_BYTES, PAGE_BYTES));

  private final Descriptor descriptor;
  private final long addressMask;

  Transfers(Descriptor descriptor, boolean direct) {
    this.descriptor = descriptor;
    this.addressMask = direct ? PAGE_BYTES - 1 : 0;
  }

  /** Does a {@code PREAD} into the buffer or a {@code PWRITE} from it. */
  void move(Syscall direction, long offsetBytes, MemorySegment buffer) throws IOException {
    try {
      if (!buffer.isNative()) {
        bounce(direction, offsetBytes, buffer);
      } else if ((buffer.address() & addressMask) == 0) {
        descriptor.transfer(direction, offsetBytes, buffer.address(), buffer.byteSize());
      } else {
        // By its address, since the buffer may be confined to the thread that made the request.
        MemorySegment view = MemorySegment.ofAddress(buffer.address());
        bounce(direction, offsetBytes, view.reinterpret(buffer.byteSize()));
      }
    } finally {
      Reference.reachabilityFence(buffer);
    }
  }

  private void bounce(Syscall direction, long offsetBytes, MemorySegment buffer)
      throws IOException {
    MemorySegment bounce = BOUNCE.get();
    for (long done = 0; done < buffer.byteSize(); done += BOUNCE_BYTES) {
      long pieceBytes = Math.min(BOUNCE_BYTES, buffer.byteSize() - done);
      if (direction == Syscall.PWRITE) {
        MemorySegment.copy(buffer, done, bounce, 0, pieceBytes);
      }
      descriptor.transfer(direction, offsetBytes + done, bounce.address(), pieceBytes);
      if (direction == Syscall.PREAD) {
        MemorySegment.copy(bounce, 0, buffer, done, pieceBytes);
      }
    }
  }

  void writeZeroes(long offsetBytes, long lengthBytes) throws IOException {
    long zeroes = BOUNCE.get().fill((byte) 0).address();
    for (long done = 0; done < lengthBytes; done += BOUNCE_BYTES) {
      long pieceBytes = Math.min(BOUNCE_BYTES, lengthBytes - done);
      descriptor.transfer(Syscall.PWRITE, offsetBytes + done, zeroes, pieceBytes);
    }
  }
}
