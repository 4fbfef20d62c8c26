package org.wearaid.daemon.linux;

import java.io.IOException;
import java.lang.ProcessBuilder.Redirect;

/** Another program, run for its effect alone. */
public final class Program {
  private Program() {}

  /** Whether it is installed, and ended with 0. */
  public static boolean succeeds(String... command) {
    try {
      ProcessBuilder builder =
          new ProcessBuilder(command).redirectErrorStream(true).redirectOutput(Redirect.DISCARD);
      return builder.start().onExit().join().exitValue() == 0;
    } catch (IOException _) {
      return false;
    }
  }
}
