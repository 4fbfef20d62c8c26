package org.wearaid.daemon.cli;

import java.io.IOException;
import java.util.concurrent.Callable;
import org.wearaid.daemon.control.ControlClient;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;

@Command(name = "stop", description = "Stop the daemon, and wait until its members are released.")
final class StopCommand implements Callable<Integer> {
  @Mixin ControlOption control = new ControlOption();

  @Override
  public Integer call() throws IOException {
    new ControlClient(control.socket()).call("stop");
    return ExitCode.OK;
  }
}
