package org.wearaid.block.linux;

import static java.lang.foreign.ValueLayout.ADDRESS;
import static java.lang.foreign.ValueLayout.JAVA_INT;

import java.io.IOException;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemorySegment;
import java.lang.invoke.MethodHandle;
import org.wearaid.block.NoSpaceException;

/** Linux's error numbers, the same on x86-64 and AArch64, and the exceptions that they become. */
final class Errno {
  static final int EINTR = 4;
  static final int EAGAIN = 11;
  static final int EBUSY = 16;
  static final int ENOSPC = 28;
  static final int EOPNOTSUPP = 95;
  static final int EDQUOT = 122;

  private static final MethodHandle STRERROR =
      Linker.nativeLinker()
          .downcallHandle(
              Linker.nativeLinker().defaultLookup().findOrThrow("strerror"),
              FunctionDescriptor.of(ADDRESS, JAVA_INT));

  private Errno() {}

  /** The exception for a system call's negative result. */
  static IOException failure(String what, long result) {
    String message = what + ": " + describe(result);
    return result == -ENOSPC || result == -EDQUOT
        ? new NoSpaceException(message)
        : new IOException(message);
  }

  static String describe(long result) {
    try {
      MemorySegment text = (MemorySegment) STRERROR.invokeExact((int) -result);
      return text.reinterpret(Integer.MAX_VALUE).getString(0);
    } catch (Throwable e) {
      throw new IllegalStateException("cannot call strerror", e);
    }
  }
}
