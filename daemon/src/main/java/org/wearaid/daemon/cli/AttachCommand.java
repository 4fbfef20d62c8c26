package org.wearaid.daemon.cli;

import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.wearaid.daemon.attach.Attachment;
import org.wearaid.daemon.control.ControlClient;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.TypeConversionException;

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

  @Option(
      names = "--timeout",
      paramLabel = "DURATION",
      converter = Timeout.class,
      description =
          "How long to wait for the daemon, and how long the kernel's NBD client then waits for a reply before it fails the device."
              + " Keep it well above member-timeout. Default: 2m.")
  Duration timeout = Duration.ofMinutes(2);

  @Override
  public Integer call() throws IOException {
    System.out.println(Attachment.attach(new ControlClient(control.socket()), via, timeout));
    return ExitCode.OK;
  }

  /** The kernel counts whole seconds, and takes 0 for no timeout. */
  static final class Timeout implements ITypeConverter<Duration> {
    @Override
    public Duration convert(String text) {
      Duration timeout = new Units.Time().convert(text);
      if (timeout.toSeconds() < 1 || timeout.compareTo(Duration.ofDays(1)) > 0) {
        throw new TypeConversionException("'" + text + "' is not from 1s to 1d");
      }
      return timeout;
    }
  }
}
