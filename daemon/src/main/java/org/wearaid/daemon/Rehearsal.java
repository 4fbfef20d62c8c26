package org.wearaid.daemon;

import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import org.wearaid.daemon.cli.WearaidCommand;
import org.wearaid.daemon.log.StandardStreams;
import org.wearaid.daemon.service.Termination;

/**
 * Runs the common commands once, on files that it makes in the working folder. The launcher
 * archives the classes that this loads, so that every later start finds them parsed and verified.
 */
final class Rehearsal {
  private static final Duration POLL_INTERVAL = Duration.ofMillis(20);

  private final Termination termination = new Termination();

  void main() throws InterruptedException {
    StandardStreams.stopBlocking();
    try {
      rehearse();
    } finally {
      termination.exit(0);
    }
  }

  private void rehearse() throws InterruptedException {
    run("emu create --size=64M ssd0");
    run("emu create --size=64M ssd1");
    run("emu info ssd0");
    run("create --level=mirror ssd0 ssd1");
    Thread daemon =
        Thread.ofPlatform().start(() -> run("serve --nbd=unix:nbd --control=control ssd0 ssd1"));
    while (daemon.isAlive() && !Files.exists(Path.of("nbd"))) {
      Thread.sleep(POLL_INTERVAL);
    }
    run("status --control=control");
    run("stop --control=control");
    daemon.join();
    run("inspect --json ssd0");
    run("--help");
  }

  /** A command that fails costs only the speed of later starts. */
  private void run(String line) {
    int _ = WearaidCommand.run(termination, line.split(" ", -1));
  }
}
