package org.wearaid.daemon.cli;

import org.wearaid.daemon.service.Termination;
import picocli.CommandLine;
import picocli.CommandLine.Command;

/** The commands that only hold others. */
final class CommandGroups {
  @Command(name = "emu", description = "Make, serve, examine and damage emulated SSDs.")
  static final class Emu {}

  @Command(name = "model", description = "Evaluate the formulas for flash errors and writes.")
  static final class Model {}

  @Command(name = "simulate", description = "Run an experiment on emulated flash in virtual time.")
  static final class Simulate {}

  private CommandGroups() {}

  /** A group with its commands; anything else as it is. */
  static Object withSubcommands(Object command, Termination termination) {
    return switch (command) {
      case Emu _ -> emu(termination);
      case Model _ -> model();
      case Simulate _ -> simulate();
      default -> command;
    };
  }

  private static CommandLine emu(Termination termination) {
    return new CommandLine(new Emu())
        .addSubcommand(new EmuCreateCommand())
        .addSubcommand(new EmuServeCommand(termination))
        .addSubcommand(new EmuInfoCommand())
        .addSubcommand(new EmuInjectCommand())
        .addSubcommand(new EmuAgeCommand());
  }

  private static CommandLine model() {
    return new CommandLine(new Model())
        .addSubcommand(new SafePeriodCommand())
        .addSubcommand(new ModelTierCommand())
        .addSubcommand(new WriteAmpCommand())
        .addSubcommand(new MttdlCommand())
        .addSubcommand(new DataLossCommand());
  }

  private static CommandLine simulate() {
    return new CommandLine(new Simulate())
        .addSubcommand(new SimulateArrayCommand())
        .addSubcommand(new SimulateTierCommand())
        .addSubcommand(new RetentionCommand())
        .addSubcommand(new TeccCommand());
  }
}
