package org.wearaid.daemon.cli;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.Console;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(name = "status", description = "Show the state of the array that a daemon serves.")
final class StatusCommand implements Callable<Integer> {
  private static final Duration WATCH_INTERVAL = Duration.ofSeconds(1);
  private static final String CLEAR_SCREEN = "\033[H\033[2J";

  @Mixin ControlOption control = new ControlOption();

  @Option(names = "--json", description = "Print a JSON object, on one line.")
  boolean json;

  @Option(names = "--watch", description = "Print it again every second.")
  boolean watch;

  @Override
  public Integer call() throws IOException, InterruptedException {
    Remote daemon = Remote.at(control);
    String before = watch && onTerminal() ? CLEAR_SCREEN : "";
    for (boolean first = true; ; first = false) {
      JsonNode status;
      try {
        status = daemon.status();
      } catch (IOException e) {
        // A daemon that stops removes its socket; one that dies leaves it.
        if (first || Files.exists(control.socket())) {
          throw e;
        }
        return ExitCode.OK;
      }
      System.out.println(json ? status.toString() : before + StatusText.of(status));
      // An error on stdout means that its reader has gone.
      if (!watch || System.out.checkError()) {
        return ExitCode.OK;
      }
      Thread.sleep(WATCH_INTERVAL);
    }
  }

  private static boolean onTerminal() {
    return Optional.ofNullable(System.console()).filter(Console::isTerminal).isPresent();
  }
}
