package org.wearaid.block.linux;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.lang.foreign.ValueLayout.JAVA_LONG;

import java.io.IOException;
import java.lang.foreign.Arena;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.LongStream;

/** A flag of prctl(2) that each thread has for itself, hands to new threads and keeps over exec. */
public final class ThreadFlag {
  /**
   * Keeps memory reclaim in a thread from waiting for I/O, which may be I/O that this very process
   * must serve. Needs CAP_SYS_RESOURCE and Linux 5.6.
   */
  public static final ThreadFlag IO_FLUSHER = new ThreadFlag(57, 58);

  private final int setOption;
  private final int getOption;

  ThreadFlag(int setOption, int getOption) {
    this.setOption = setOption;
    this.getOption = getOption;
  }

  /** Whether the calling thread has the flag. */
  public boolean isSet() {
    return Syscall.PRCTL.call(getOption) == 1;
  }

  /**
   * Sets the flag and <em>starts the program again</em> in this process, so call it first in main.
   * Nothing else reaches the collector's threads, which exist before main and which every other
   * thread may wait for. Returns only if the flag is set already or may not be set.
   */
  public void setOnEveryThread() throws IOException {
    if (isSet() || Syscall.PRCTL.call(setOption, 1) != 0 || !isSet()) {
      return;
    }
    Path self = Path.of("/proc/self");
    try (Arena arena = Arena.ofConfined()) {
      String program = Files.readSymbolicLink(self.resolve("exe")).toString();
      long result =
          Syscall.EXECVE.call(
              arena.allocateFrom(program).address(),
              stringArray(Files.readAllBytes(self.resolve("cmdline")), arena),
              stringArray(Files.readAllBytes(self.resolve("environ")), arena));
      throw Errno.failure("cannot start " + program + " again", result);
    }
  }

  /** The address of a null-ended array that points to each of the NUL-ended strings. */
  private static long stringArray(byte[] strings, Arena arena) {
    long base = arena.allocateFrom(JAVA_BYTE, strings).address();
    LongStream.Builder pointers = LongStream.builder();
    for (int i = 0; i < strings.length; i++) {
      if (i == 0 || strings[i - 1] == 0) {
        pointers.add(base + i);
      }
    }
    return arena.allocateFrom(JAVA_LONG, pointers.add(0).build().toArray()).address();
  }
}
