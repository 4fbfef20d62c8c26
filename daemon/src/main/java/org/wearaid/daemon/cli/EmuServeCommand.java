package org.wearaid.daemon.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Objects;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.wearaid.daemon.emu.DriveAddress;
import org.wearaid.daemon.service.BareDrive;
import org.wearaid.daemon.service.Daemon;
import org.wearaid.daemon.service.NbdAccess;
import org.wearaid.daemon.service.Termination;
import org.wearaid.nbd.Endpoint;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "serve", description = "Serve one emulated SSD over NBD, in the foreground.")
final class EmuServeCommand implements Callable<Integer> {
  private final Termination termination;

  @Option(
      names = "--nbd",
      required = true,
      paramLabel = "ENDPOINT",
      converter = NbdOption.Parser.class,
      description = "unix:PATH or HOST:PORT.")
  @Nullable Endpoint endpoint;

  @Option(
      names = "--control",
      paramLabel = "PATH",
      description = "The control socket. Default: one of this drive's own in your runtime folder.")
  @Nullable Path control;

  @Mixin SecurityOptions access = new SecurityOptions();
  @Mixin TimingOptions time = new TimingOptions();

  @Parameters(paramLabel = "FILE", description = "The emulated SSD.")
  @Nullable Path file;

  EmuServeCommand(Termination termination) {
    this.termination = termination;
  }

  @Override
  public Integer call() throws IOException {
    Path path = Objects.requireNonNull(file);
    NbdAccess nbd = NbdAccess.of(Objects.requireNonNull(endpoint), access.security());
    Daemon.run(
        control == null ? DriveAddress.ownSocket(path) : control,
        termination,
        daemon -> {
          try (var drive = BareDrive.open(path, time.timing(), nbd)) {
            daemon.serve(drive);
          }
        });
    return ExitCode.OK;
  }
}
