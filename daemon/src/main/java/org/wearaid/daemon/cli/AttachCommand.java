package org.wearaid.daemon.cli;

import java.io.IOException;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.wearaid.daemon.attach.Attachment;
import org.wearaid.daemon.control.ControlClient;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "attach",
    description = "Make a block device of the served volume, and print its path.")
final class AttachCommand implements Callable<Integer> {
  @Mixin ControlOption control = new ControlOption();

  @Option(
      names = "--via",
      paramLabel = "nbd|fuse",
      description = "Default: the kernel's NBD client if it has one, else a loop device over FUSE.")
  Attachment.@Nullable Via via;

  @Override
  public Integer call() throws IOException {
    System.out.println(Attachment.attach(new ControlClient(control.socket()), via));
    return ExitCode.OK;
  }
}
