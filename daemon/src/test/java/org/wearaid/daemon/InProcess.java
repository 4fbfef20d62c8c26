package org.wearaid.daemon;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.util.List;
import org.wearaid.block.testing.Run;
import org.wearaid.daemon.cli.WearaidCommand;
import org.wearaid.daemon.service.Termination;

/**
 * Runs a command line without the cost of starting a JVM. This is all that the tests of released
 * names know of the command line's classes. Not for daemons, which would take over the signals.
 */
final class InProcess {
  private InProcess() {}

  /** A list stands for its elements. */
  static Run run(Object... arguments) {
    List<String> command = Run.command("wearaid", arguments).command();
    PrintStream stdout = System.out;
    PrintStream stderr = System.err;
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    ByteArrayOutputStream err = new ByteArrayOutputStream();
    try {
      System.setOut(new PrintStream(out, true, UTF_8));
      System.setErr(new PrintStream(err, true, UTF_8));
      int exitCode =
          WearaidCommand.run(new Termination(), command.stream().skip(1).toArray(String[]::new));
      return new Run(command, exitCode, out.toString(UTF_8), err.toString(UTF_8));
    } finally {
      System.setOut(stdout);
      System.setErr(stderr);
    }
  }
}
