package org.wearaid.daemon.linux;

import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;

import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemoryLayout;
import java.lang.foreign.MemorySegment;
import java.lang.invoke.MethodHandle;
import java.util.Arrays;

/**
 * A C function of up to five integers and pointers, which x86-64 and AArch64 pass alike, variadic
 * or not. Pointers go as addresses, so the caller keeps their memory alive. Safe for all threads.
 */
public record Native(MemorySegment address) {
  private static final int ARGUMENT_COUNT = 5;
  private static final MethodHandle CALL =
      Linker.nativeLinker()
          .downcallHandle(
              FunctionDescriptor.of(
                  JAVA_LONG, JAVA_LONG, JAVA_LONG, JAVA_LONG, JAVA_LONG, JAVA_LONG),
              Linker.Option.captureCallState("errno"));
  private static final long ERRNO_OFFSET =
      Linker.Option.captureStateLayout().byteOffset(MemoryLayout.PathElement.groupElement("errno"));
  private static final ThreadLocal<MemorySegment> CALL_STATE =
      ThreadLocal.withInitial(() -> Arena.ofAuto().allocate(Linker.Option.captureStateLayout()));

  public static Native libc(String name) {
    return new Native(Linker.nativeLinker().defaultLookup().findOrThrow(name));
  }

  /** The result as it is; cast it if the function returns an int. */
  public long call(long... arguments) {
    long[] all = Arrays.copyOf(arguments, ARGUMENT_COUNT);
    try {
      return (long)
          CALL.invokeExact(address, CALL_STATE.get(), all[0], all[1], all[2], all[3], all[4]);
    } catch (RuntimeException | Error e) {
      throw e;
    } catch (Throwable e) {
      throw new AssertionError("a downcall throws nothing checked", e);
    }
  }

  /** For a function that fails with -1: its result, or minus errno. Repeats it after a signal. */
  public int attempt(long... arguments) {
    while (true) {
      int result = (int) call(arguments);
      int errno = CALL_STATE.get().get(JAVA_INT, ERRNO_OFFSET);
      if (result != -1 || errno != Errno.EINTR) {
        return result == -1 ? -errno : result;
      }
    }
  }

  /** Like {@link #attempt}, but throws a failure as "cannot {@code action}: reason". */
  public int require(String action, long... arguments) throws IOException {
    return Errno.check(action, attempt(arguments));
  }
}
