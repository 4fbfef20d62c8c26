package org.wearaid.daemon;

import static java.lang.foreign.ValueLayout.JAVA_INT;

import java.io.IOException;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import org.wearaid.block.linux.ThreadFlag;
import org.wearaid.daemon.cli.WearaidCommand;
import org.wearaid.daemon.log.StandardStreams;
import org.wearaid.daemon.service.Termination;

/** The {@code wearaid} program. */
public final class Main {
  private static final int STDERR = 2;

  private Main() {}

  public static void main(String[] arguments) throws Throwable {
    boolean isDaemon = WearaidCommand.startsDaemon(arguments);
    if (isDaemon) {
      becomeIoFlusher();
    }
    Integer realStderr = Integer.getInteger("wearaid.stderr");
    if (realStderr != null) {
      restoreStderr(realStderr);
    }
    if (isDaemon) {
      StandardStreams.stopBlocking();
    }
    Termination termination = new Termination();
    int exitCode = 1;
    try {
      exitCode = WearaidCommand.run(termination, arguments);
    } finally {
      termination.exit(exitCode);
    }
  }

  private static void becomeIoFlusher() {
    try {
      ThreadFlag.IO_FLUSHER.setOnEveryThread();
    } catch (IOException e) {
      System.err.println("wearaid: the JVM's own threads go without IO_FLUSHER: " + e.getMessage());
    }
  }

  /** The launcher filters stderr while the JVM starts, and keeps the real one aside. */
  private static void restoreStderr(int descriptor) throws Throwable {
    Linker linker = Linker.nativeLinker();
    // If this fails, stderr still arrives through the filter.
    int _ =
        (int)
            linker
                .downcallHandle(
                    linker.defaultLookup().findOrThrow("dup2"),
                    FunctionDescriptor.of(JAVA_INT, JAVA_INT, JAVA_INT))
                .invokeExact(descriptor, STDERR);
  }
}
