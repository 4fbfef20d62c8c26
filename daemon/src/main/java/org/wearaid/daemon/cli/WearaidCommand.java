package org.wearaid.daemon.cli;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.NoSuchFileException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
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
      return commandLine(termination, arguments.length == 0 ? "" : arguments[0]).execute(arguments);
    } catch (Error e) {
      return reportFailure(e);
    }
  }

  private static List<Object> commands(Termination termination) {
    List<Object> commands = new ArrayList<>();
    Collections.addAll(
        commands,
        new DemoCommand(termination),
        new PlanCommand(),
        new CreateCommand(),
        new ServeCommand(termination),
        new AttachCommand(),
        new DetachCommand(),
        new StatusCommand());
    commands.addAll(RepairCommands.all());
    Collections.addAll(
        commands,
        new StopCommand(),
        new InspectCommand(),
        new SmartCommand(),
        new CommandGroups.Emu(),
        new CommandGroups.Model(),
        new CommandGroups.Simulate(),
        new HelpCommand());
    return commands;
  }

  private static String nameOf(Object command) {
    Class<?> type = command instanceof Class<?> given ? given : command.getClass();
    Command annotation = type.getAnnotation(Command.class);
    return annotation == null ? "?" : annotation.name();
  }

  static CommandLine commandLine(Termination termination, String first) {
    CommandLine wearaid = new CommandLine(new WearaidCommand());
    // Each command that is built slows every start, so build only the one that is asked for.
    List<Object> all = commands(termination);
    List<Object> named = all.stream().filter(command -> nameOf(command).equals(first)).toList();
    for (Object command : named.isEmpty() || first.equals("help") ? all : named) {
      wearaid.addSubcommand(CommandGroups.withSubcommands(command, termination));
    }
    return wearaid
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
