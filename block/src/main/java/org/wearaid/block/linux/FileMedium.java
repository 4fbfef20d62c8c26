package org.wearaid.block.linux;

import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;
import static java.lang.foreign.ValueLayout.JAVA_SHORT;

import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;

/** A plain file, under direct I/O where its file system has it. */
record FileMedium(Descriptor descriptor, long sizeBytes, int alignmentBytes, boolean isMemory)
    implements Medium {
  private static final int LOCK_SH = 1;
  private static final int LOCK_EX = 2;
  private static final int LOCK_NB = 4;
  private static final int F_OFD_SETLK = 37;
  private static final short F_RDLCK = 0;
  private static final short F_WRLCK = 1;

  private static final int FALLOC_FL_KEEP_SIZE = 0x01;
  private static final int FALLOC_FL_PUNCH_HOLE = 0x02;
  private static final int FALLOC_FL_ZERO_RANGE = 0x10;

  /** Room for a struct statx, statfs or flock. */
  private static final int STRUCT_BYTES = 256;

  private static final int AT_EMPTY_PATH = 0x1000;
  private static final int STATX_SIZE = 0x200;
  private static final int STATX_DIOALIGN = 0x2000;
  private static final int STX_MASK_OFFSET = 0x00;
  private static final int STX_SIZE_OFFSET = 0x28;
  private static final int STX_DIO_OFFSET_ALIGN_OFFSET = 0x9c;
  private static final long TMPFS_MAGIC = 0x01021994;

  static FileMedium of(Descriptor descriptor, Access access) throws IOException {
    try (Arena arena = Arena.ofConfined()) {
      if (access != Access.OBSERVE) {
        lock(descriptor, access == Access.READ_WRITE, arena);
      }
      int number = descriptor.number();
      MemorySegment statfs = arena.allocate(STRUCT_BYTES, Long.BYTES);
      descriptor.check("examine", Syscall.FSTATFS.call(number, statfs.address()));
      boolean isMemory = statfs.get(JAVA_LONG, 0) == TMPFS_MAGIC;

      MemorySegment statx = arena.allocate(STRUCT_BYTES, Long.BYTES);
      long noName = arena.allocateFrom("").address();
      int wanted = STATX_SIZE | STATX_DIOALIGN;
      descriptor.check(
          "examine", Syscall.STATX.call(number, noName, AT_EMPTY_PATH, wanted, statx.address()));
      if (isMemory) {
        descriptor.keepAccessTime();
      }
      int unitBytes = isMemory ? 0 : directUnitBytes(statx);
      boolean direct =
          unitBytes > 0 && unitBytes <= MAX_ALIGNMENT_BYTES && descriptor.bypassCache();
      int alignmentBytes = direct ? unitBytes : 1;
      long sizeBytes = statx.get(JAVA_LONG, STX_SIZE_OFFSET) / alignmentBytes * alignmentBytes;
      return new FileMedium(descriptor, sizeBytes, alignmentBytes, isMemory);
    }
  }

  /** 0 if the file has no direct I/O. Not every kernel and file system tells. */
  private static int directUnitBytes(MemorySegment statx) {
    return (statx.get(JAVA_INT, STX_MASK_OFFSET) & STATX_DIOALIGN) == 0
        ? MAX_ALIGNMENT_BYTES
        : statx.get(JAVA_INT, STX_DIO_OFFSET_ALIGN_OFFSET);
  }

  /**
   * Takes both of Linux's locks, which do not see each other: flock(1) uses the first and QEMU the
   * second. Both belong to this open and not to the process, so they keep out a second open here.
   */
  private static void lock(Descriptor descriptor, boolean exclusive, Arena arena)
      throws IOException {
    long result =
        Syscall.FLOCK.call(descriptor.number(), LOCK_NB | (exclusive ? LOCK_EX : LOCK_SH));
    if (result == 0) {
      MemorySegment wholeFile = arena.allocate(STRUCT_BYTES, Long.BYTES);
      wholeFile.set(JAVA_SHORT, 0, exclusive ? F_WRLCK : F_RDLCK);
      result = Syscall.FCNTL.call(descriptor.number(), F_OFD_SETLK, wholeFile.address());
    }
    if (result == -Errno.EAGAIN) {
      throw new InUseException(descriptor.path());
    }
    descriptor.check("lock", result);
  }

  @Override
  public void discard(long offsetBytes, long lengthBytes) throws IOException {
    fallocate(FALLOC_FL_PUNCH_HOLE, offsetBytes, lengthBytes);
  }

  @Override
  public boolean tryZero(long offsetBytes, long lengthBytes, boolean mayUnmap) throws IOException {
    return (mayUnmap && fallocate(FALLOC_FL_PUNCH_HOLE, offsetBytes, lengthBytes))
        || fallocate(FALLOC_FL_ZERO_RANGE, offsetBytes, lengthBytes);
  }

  private boolean fallocate(int mode, long offsetBytes, long lengthBytes) throws IOException {
    return descriptor.supported(
        "clear part of",
        Syscall.FALLOCATE.call(
            descriptor.number(), mode | FALLOC_FL_KEEP_SIZE, offsetBytes, lengthBytes));
  }
}
