package org.wearaid.daemon.cli;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.NoSuchFileException;
import java.util.Objects;
import java.util.Set;
import org.wearaid.daemon.service.Termination;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.HelpCommand;
import picocli.CommandLine.IVersionProvider;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ScopeType;

/** The list of commands, and the rule for errors: one line; exit 2 for wrong usage, else 1. */
@Command(
    name = "wearaid",
    description = "Flash-aware software RAID for Linux, in user space.",
    mixinStandardHelpOptions = true,
    versionProvider = WearaidCommand.Version.class,
    scope = ScopeType.INHERIT)
public final class WearaidCommand {
  private WearaidCommand() {}

  /** Whether these arguments ask to serve a volume or a drive. */
  public static boolean startsDaemon(String... arguments) {
    int first = arguments.length > 0 && arguments[0].equals("emu") ? 1 : 0;
    return arguments.length > first && Set.of("serve", "demo").contains(arguments[first]);
  }

  /** Runs a command and returns its exit code. */
  public static int run(Termination termination, String... arguments) {
    try {
      return commandLine(termination).execute(arguments);
    } catch (Error e) {
      return reportFailure(e);
    }
  }

  private static CommandLine commandLine(Termination termination) {
    CommandLine wearaid =
        new CommandLine(new WearaidCommand())
            .addSubcommand(new DemoCommand(termination))
            .addSubcommand(new CreateCommand())
            .addSubcommand(new ServeCommand(termination))
            .addSubcommand(new StatusCommand());
    RepairCommands.all().forEach(wearaid::addSubcommand);
    return wearaid
        .addSubcommand(new StopCommand())
        .addSubcommand(new InspectCommand())
        .addSubcommand(CommandGroups.emu(termination))
        .addSubcommand(CommandGroups.model())
        .addSubcommand(CommandGroups.simulate())
        .addSubcommand(new HelpCommand())
        .setCaseInsensitiveEnumValuesAllowed(true)
        .setExpandAtFiles(false)
        .setParameterExceptionHandler((e, _) -> reportUsage(e))
        .setExecutionExceptionHandler((e, _, _) -> reportFailure(e));
  }

  private static int reportUsage(ParameterException e) {
    String command = e.getCommandLine().getCommandSpec().qualifiedName();
    printError(e.getMessage() + "; see " + command + " --help");
    return ExitCode.USAGE;
  }

  private static int reportFailure(Throwable e) {
    switch (e) {
      case UncheckedIOException _ -> reportFailure(Objects.requireNonNull(e.getCause()));
      // The messages of these three are a bare path.
      case NoSuchFileException _ -> printError(e.getMessage() + ": not found; check the path");
      case AccessDeniedException _ ->
          printError(e.getMessage() + ": access denied; check its owner");
      case FileAlreadyExistsException _ ->
          printError(e.getMessage() + " is in the way; move it, or choose another path");
      case IOException _ -> printError(Objects.toString(e.getMessage(), e.toString()));
      default -> {
        printError("internal error; please report it with the following");
        e.printStackTrace();
      }
    }
    return ExitCode.SOFTWARE;
  }

  private static void printError(String message) {
    System.err.println("wearaid: " + message.replaceAll("\\R", " "));
  }

  static final class Version implements IVersionProvider {
    @Override
    public String[] getVersion() {
      return new String[] {"wearaid " + getClass().getPackage().getImplementationVersion()};
    }
  }
}
