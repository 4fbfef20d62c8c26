package org.wearaid.block.linux;

import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;

import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;

/** A block device, always under direct I/O. */
record DriveMedium(Descriptor descriptor, long sizeBytes, int alignmentBytes) implements Medium {
  private static final long BLKROGET = 0x125e;
  private static final long BLKSSZGET = 0x1268;
  private static final long BLKGETSIZE64 = 0x80081272L;
  private static final long BLKDISCARD = 0x1277;
  private static final long BLKZEROOUT = 0x127f;

  static DriveMedium of(Descriptor descriptor, Access access) throws IOException {
    try (Arena arena = Arena.ofConfined()) {
      MemorySegment answer = arena.allocate(JAVA_LONG);
      ask(descriptor, BLKROGET, answer);
      if (answer.get(JAVA_INT, 0) != 0 && access == Access.READ_WRITE) {
        throw new IOException(descriptor.path() + " is write-protected; see blockdev --setrw");
      }
      ask(descriptor, BLKSSZGET, answer);
      int sectorBytes = answer.get(JAVA_INT, 0);
      if (sectorBytes > MAX_ALIGNMENT_BYTES) {
        throw new IOException(
            "%s has sectors of %d bytes; format it with 512 or 4096"
                .formatted(descriptor.path(), sectorBytes));
      }
      if (!descriptor.bypassCache()) {
        throw new IOException(descriptor.path() + " refuses direct I/O; use another drive");
      }
      ask(descriptor, BLKGETSIZE64, answer);
      return new DriveMedium(descriptor, answer.get(JAVA_LONG, 0), sectorBytes);
    }
  }

  private static void ask(Descriptor descriptor, long request, MemorySegment answer)
      throws IOException {
    descriptor.check("examine", Syscall.IOCTL.call(descriptor.number(), request, answer.address()));
  }

  @Override
  public boolean isMemory() {
    return false;
  }

  @Override
  public void discard(long offsetBytes, long lengthBytes) throws IOException {
    descriptor.supported("discard part of", onRange(BLKDISCARD, offsetBytes, lengthBytes));
  }

  @Override
  public boolean tryZero(long offsetBytes, long lengthBytes, boolean mayUnmap) throws IOException {
    return descriptor.supported("zero part of", onRange(BLKZEROOUT, offsetBytes, lengthBytes));
  }

  private long onRange(long request, long offsetBytes, long lengthBytes) {
    try (Arena arena = Arena.ofConfined()) {
      MemorySegment range = arena.allocateFrom(JAVA_LONG, offsetBytes, lengthBytes);
      return Syscall.IOCTL.call(descriptor.number(), request, range.address());
    }
  }
}
