package org.wearaid.daemon.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.wearaid.array.OpenMode;
import org.wearaid.daemon.service.Daemon;
import org.wearaid.daemon.service.Export;
import org.wearaid.daemon.service.Termination;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "serve", description = "Serve an array's volume over NBD, in the foreground.")
final class ServeCommand implements Callable<Integer> {
  private final Termination termination;

  @Mixin NbdOption nbd = new NbdOption();
  @Mixin ControlOption control = new ControlOption();
  @Mixin TimingOptions time = new TimingOptions();

  @Option(
      names = "--read-only",
      description = "Refuse changes. Recovery from a crash still writes to the members.")
  boolean readOnly;

  @Option(
      names = "--salvage",
      description =
          "Serve what is left of an array with damaged metadata, and never write to a member."
              + " Some pages may give errors or show older content.")
  boolean salvage;

  @Parameters(
      arity = "1..*",
      paramLabel = "MEMBER",
      description = "The members, in any order. Those that are absent are skipped.")
  List<Path> members = new ArrayList<>();

  ServeCommand(Termination termination) {
    this.termination = termination;
  }

  @Override
  public Integer call() throws IOException {
    Daemon.run(
        control.socket(),
        termination,
        daemon -> {
          try (Export export = Export.open(members, mode(), nbd.endpoint, time.timing())) {
            daemon.serve(export);
          }
        });
    return ExitCode.OK;
  }

  private OpenMode mode() {
    if (salvage) {
      return OpenMode.SALVAGE;
    }
    return readOnly ? OpenMode.READ_ONLY : OpenMode.READ_WRITE;
  }
}
