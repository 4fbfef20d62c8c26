package org.wearaid.daemon.cli;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Objects;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "add-spare", description = "Add a drive onto which the next lost slot is rebuilt.")
final class AddSpareCommand implements Callable<Integer> {
  @Mixin ControlOption control = new ControlOption();

  @Parameters(paramLabel = "NEW", description = "A block device or a file.")
  @Nullable Path drive;

  @Option(names = "--force", description = "Erase what NEW holds.")
  boolean force;

  @Override
  public Integer call() throws IOException {
    Remote daemon = Remote.at(control);
    String path = Objects.requireNonNull(drive).toAbsolutePath().toString();
    JsonNode taken =
        daemon.call("add-spare", Remote.request().put("drive", path).put("force", force));
    System.out.println("Added " + path + " as a spare. A lost slot takes it at once.");
    Remote.remindToList(taken);
    return ExitCode.OK;
  }
}
