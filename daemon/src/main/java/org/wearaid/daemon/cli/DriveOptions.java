package org.wearaid.daemon.cli;

import java.nio.file.Path;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.wearaid.daemon.emu.DriveAddress;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The arguments that name an emulated SSD, held by a daemon or not. */
final class DriveOptions {
  @Option(
      names = "--control",
      paramLabel = "PATH",
      description = "The control socket of the daemon that holds it, if not at a default path.")
  @Nullable Path control;

  @Parameters(paramLabel = "FILE", description = "The emulated SSD.")
  @Nullable Path file;

  DriveAddress address() {
    return new DriveAddress(Objects.requireNonNull(file), control);
  }
}
