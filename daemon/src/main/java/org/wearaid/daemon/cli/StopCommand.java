package org.wearaid.daemon.cli;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import java.io.IOException;
import java.util.concurrent.Callable;
import org.wearaid.daemon.control.ControlClient;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(name = "stop", description = "Stop the daemon, and wait until its members are released.")
final class StopCommand implements Callable<Integer> {
  @Mixin ControlOption control = new ControlOption();

  @Option(names = "--force", description = "Stop even if a deleted member's data is then lost.")
  boolean force;

  @Override
  public Integer call() throws IOException {
    new ControlClient(control.socket())
        .call("stop", JsonNodeFactory.instance.objectNode().put("force", force));
    return ExitCode.OK;
  }
}
