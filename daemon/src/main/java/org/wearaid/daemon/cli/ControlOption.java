package org.wearaid.daemon.cli;

import java.io.IOException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import org.wearaid.daemon.control.RuntimeFolder;
import picocli.CommandLine.Option;

/** The flag that names the control socket, for daemons and their clients alike. */
final class ControlOption {
  @Option(
      names = "--control",
      paramLabel = "PATH",
      description = "The daemon's control socket. Default: control.sock in your runtime folder.")
  @Nullable Path path;

  Path socket() throws IOException {
    return path == null ? RuntimeFolder.controlSocket() : path;
  }
}
