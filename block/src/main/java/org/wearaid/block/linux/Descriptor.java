package org.wearaid.block.linux;

import java.io.IOException;
import java.lang.foreign.Arena;
import java.nio.file.Path;

/** An open file descriptor, whose calls block. Safe for all threads until it is closed. */
record Descriptor(int number, Path path) {
  private static final int AT_FDCWD = -100;
  private static final int O_RDONLY = 0;
  private static final int O_RDWR = 2;
  private static final int O_EXCL = 0200;
  private static final int O_DIRECT = Syscall.forThisProcessor(040000, 0200000);
  private static final int O_NOATIME = 01000000;
  private static final int O_CLOEXEC = 02000000;
  private static final int F_SETFL = 4;

  /** With {@code claim}, opens a block device only if nobody has mounted or claimed it. */
  static Descriptor open(Path path, boolean writable, boolean claim) throws IOException {
    int flags = O_CLOEXEC | (writable ? O_RDWR : O_RDONLY) | (claim ? O_EXCL : 0);
    try (Arena arena = Arena.ofConfined()) {
      long name = arena.allocateFrom(path.toString()).address();
      long result = Syscall.OPENAT.call(AT_FDCWD, name, flags);
      if (result == -Errno.EBUSY) {
        throw new InUseException(path);
      }
      if (result < 0) {
        throw new IOException(
            "cannot open %s: %s; check that you may %s it"
                .formatted(path, Errno.describe(result), writable ? "write to" : "read"));
      }
      return new Descriptor((int) result, path);
    }
  }

  /** Turns direct I/O on, and returns whether the kernel agreed. */
  boolean bypassCache() {
    return Syscall.FCNTL.call(number, F_SETFL, O_DIRECT) == 0;
  }

  /** Spares each read an update of the file's access time. Only its owner may ask for that. */
  void keepAccessTime() {
    var _ = Syscall.FCNTL.call(number, F_SETFL, O_NOATIME);
  }

  /** Does all of a {@code PREAD} or {@code PWRITE}, however many pieces the kernel makes of it. */
  void transfer(Syscall direction, long offsetBytes, long address, long lengthBytes)
      throws IOException {
    for (long done = 0; done < lengthBytes; ) {
      long moved = direction.call(number, address + done, lengthBytes - done, offsetBytes + done);
      if (moved <= 0) {
        String what =
            "cannot %s %s at byte %d"
                .formatted(direction == Syscall.PREAD ? "read" : "write", path, offsetBytes + done);
        throw moved == 0 ? new IOException(what + ": it has shrunk") : Errno.failure(what, moved);
      }
      done += moved;
    }
  }

  /** Throws if a call's result is an error. */
  void check(String verb, long result) throws IOException {
    if (result < 0) {
      throw Errno.failure("cannot " + verb + " " + path, result);
    }
  }

  /** Like {@link #check}, but returns false for a call that the device does not offer. */
  boolean supported(String verb, long result) throws IOException {
    if (result == -Errno.EOPNOTSUPP) {
      return false;
    }
    check(verb, result);
    return true;
  }

  void close() throws IOException {
    check("close", Syscall.CLOSE.call(number));
  }
}
