package org.wearaid.block.linux;

import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;

import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemoryLayout;
import java.lang.foreign.MemorySegment;
import java.lang.invoke.MethodHandle;

/**
 * The system calls in use, with their numbers on x86-64 and AArch64. Safe for all threads.
 *
 * <p>They share one downcall to {@code syscall(2)}, since linking each costs start-up time.
 * Pointers are passed as addresses, so the caller keeps their memory alive.
 */
enum Syscall {
  CLOSE(3, 57),
  EXECVE(59, 221),
  FALLOCATE(285, 47),
  FCNTL(72, 25),
  FDATASYNC(75, 83),
  FLOCK(73, 32),
  FSTATFS(138, 44),
  IOCTL(16, 29),
  OPENAT(257, 56),
  PRCTL(157, 167),
  PREAD(17, 67),
  PWRITE(18, 68),
  STATX(332, 291);

  private static final MethodHandle SYSCALL =
      Linker.nativeLinker()
          .downcallHandle(
              Linker.nativeLinker().defaultLookup().findOrThrow("syscall"),
              FunctionDescriptor.of(
                  JAVA_LONG, JAVA_LONG, JAVA_LONG, JAVA_LONG, JAVA_LONG, JAVA_LONG, JAVA_LONG),
              Linker.Option.firstVariadicArg(1),
              Linker.Option.captureCallState("errno"));
  private static final long ERRNO_OFFSET =
      Linker.Option.captureStateLayout().byteOffset(MemoryLayout.PathElement.groupElement("errno"));
  private static final ThreadLocal<MemorySegment> CALL_STATE =
      ThreadLocal.withInitial(() -> Arena.ofAuto().allocate(Linker.Option.captureStateLayout()));

  private final long number;

  Syscall(int onX86, int onArm) {
    number = forThisProcessor(onX86, onArm);
  }

  static int forThisProcessor(int onX86, int onArm) {
    String processor = System.getProperty("os.arch");
    return switch (processor) {
      case "amd64" -> onX86;
      case "aarch64" -> onArm;
      default ->
          throw new UnsupportedOperationException(
              "wearaid runs on x86-64 and AArch64, not on " + processor);
    };
  }

  long call(long first) {
    return call(first, 0, 0, 0, 0);
  }

  long call(long first, long second) {
    return call(first, second, 0, 0, 0);
  }

  long call(long first, long second, long third) {
    return call(first, second, third, 0, 0);
  }

  long call(long first, long second, long third, long fourth) {
    return call(first, second, third, fourth, 0);
  }

  /** Returns the result, or the error number negated. A call that a signal cut off is repeated. */
  long call(long first, long second, long third, long fourth, long fifth) {
    MemorySegment state = CALL_STATE.get();
    while (true) {
      long result;
      try {
        result = (long) SYSCALL.invokeExact(state, number, first, second, third, fourth, fifth);
      } catch (Throwable e) {
        throw new IllegalStateException("cannot call " + this, e);
      }
      if (result != -1) {
        return result;
      }
      int errno = state.get(JAVA_INT, ERRNO_OFFSET);
      // An interrupted close has freed its descriptor, which another thread may own by now.
      if (errno != Errno.EINTR || this == CLOSE) {
        return -errno;
      }
    }
  }
}
