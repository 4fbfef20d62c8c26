package org.wearaid.daemon.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.wearaid.daemon.attach.Attachment;
import org.wearaid.daemon.control.ControlClient;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
    name = "detach",
    description = "Flush and remove a volume's block device, unless it is mounted.")
final class DetachCommand implements Callable<Integer> {
  private static final String REMEDY =
      "to remove one that an earlier daemon left, run wearaid detach DEVICE";

  @Mixin ControlOption control = new ControlOption();

  @Parameters(
      arity = "0..1",
      paramLabel = "DEVICE",
      description = "What attach printed; this needs no daemon. Default: the daemon's device.")
  @Nullable Path device;

  @Override
  public Integer call() throws IOException {
    for (Attachment attachment : device == null ? ofDaemon() : List.of(Attachment.at(device))) {
      if (!attachment.detach()) {
        System.err.println(
            "wearaid: the daemon of "
                + attachment.path()
                + " had gone, so any writes that were not synced are lost");
      }
    }
    return ExitCode.OK;
  }

  private List<Attachment> ofDaemon() throws IOException {
    ControlClient daemon = new ControlClient(control.socket());
    if (!daemon.isListening()) {
      throw new IOException(
          "no daemon answers at " + daemon.socket() + " to name its device; " + REMEDY);
    }
    List<Attachment> attachments = Attachment.of(daemon);
    if (attachments.isEmpty()) {
      throw new IOException("this daemon's volume has no device; " + REMEDY);
    }
    return attachments;
  }
}
