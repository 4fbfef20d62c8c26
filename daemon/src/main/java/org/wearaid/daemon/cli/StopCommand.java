package org.wearaid.daemon.cli;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.Callable;
import org.wearaid.daemon.attach.Attachment;
import org.wearaid.daemon.control.ControlClient;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(name = "stop", description = "Stop the daemon, and wait until its members are released.")
final class StopCommand implements Callable<Integer> {
  @Mixin ControlOption control = new ControlOption();

  @Option(
      names = "--force",
      description =
          "Stop even under a mounted file system, or if a deleted member's data is then lost.")
  boolean force;

  @Override
  public Integer call() throws IOException {
    ControlClient daemon = new ControlClient(control.socket());
    if (!force) {
      detachAll(daemon);
    }
    daemon.call("stop", JsonNodeFactory.instance.objectNode().put("force", force));
    return ExitCode.OK;
  }

  /** The kernel may hold writes for a device, and would drop them without a word. */
  private static void detachAll(ControlClient daemon) throws IOException {
    List<Attachment> attachments;
    try {
      attachments = Attachment.of(daemon);
    } catch (IOException _) {
      // It serves a bare drive or is still opening its array, and so has no device.
      return;
    }
    for (Attachment attachment : attachments) {
      try {
        attachment.detach();
      } catch (IOException e) {
        throw new IOException(e.getMessage() + "; the daemon goes on, unless you add --force", e);
      }
    }
  }
}
