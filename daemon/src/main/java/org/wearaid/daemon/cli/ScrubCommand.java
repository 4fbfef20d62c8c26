package org.wearaid.daemon.cli;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import java.io.IOException;
import java.util.Objects;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

@Command(name = "scrub", description = "Read all live data and parity, and repair what is wrong.")
final class ScrubCommand implements Callable<Integer> {
  @Spec @Nullable CommandSpec spec;
  @Mixin ControlOption control = new ControlOption();

  @Option(
      names = "--wait",
      description = "Show progress, and exit 0 if all was repaired. Ctrl-C leaves it running.")
  boolean waits;

  @Option(names = "--cancel", description = "End the scrub that is under way.")
  boolean cancel;

  @Override
  public Integer call() throws IOException, InterruptedException {
    if (waits && cancel) {
      throw new ParameterException(
          Objects.requireNonNull(spec).commandLine(), "give --wait or --cancel, not both");
    }
    Remote daemon = Remote.at(control);
    JsonNode started = daemon.call("scrub", Remote.request().put("cancel", cancel));
    boolean wasRunning = started.path("was_running").asBoolean();
    if (cancel) {
      System.out.println(wasRunning ? "Scrub cancelled." : "No scrub is under way.");
    } else if (waits) {
      report(
          daemon,
          awaitCache(daemon, started.hasNonNull("scrub") ? await(daemon, started) : started));
    } else {
      System.out.printf(
          "%s Follow it with: %s%n",
          wasRunning ? "A scrub is under way, and goes on full circle." : "Scrub started.",
          daemon.command("status --watch"));
    }
    return ExitCode.OK;
  }

  private static JsonNode await(Remote daemon, JsonNode started)
      throws IOException, InterruptedException {
    // A new result ends the wait, even if the next scrub has begun.
    JsonNode before = started.path("last_scrub");
    JsonNode ended =
        daemon.follow(
            "scrub",
            status ->
                status.path("last_scrub").equals(before)
                    ? status.path("scrub")
                    : MissingNode.getInstance());
    if (ended.path("last_scrub").equals(before)) {
      throw new IOException(
          "the scrub was cancelled; start another with " + daemon.command("scrub"));
    }
    return ended;
  }

  private static JsonNode awaitCache(Remote daemon, JsonNode now)
      throws IOException, InterruptedException {
    return cacheScrub(now).isObject()
        ? daemon.follow("scrub of the cache", ScrubCommand::cacheScrub)
        : now;
  }

  /** That of a cache which is bypassed may never end. */
  private static JsonNode cacheScrub(JsonNode status) {
    return status.at("/cache/problem").isTextual()
        ? MissingNode.getInstance()
        : status.at("/cache/scrub");
  }

  private static void report(Remote daemon, JsonNode status) throws IOException {
    JsonNode result = status.path("last_scrub");
    String findings = StatusText.findings(result);
    JsonNode cached = status.at("/cache/last_scrub");
    if (cached.isObject()) {
      findings += "; in the cache, " + StatusText.findings(cached);
    }
    if (leftWrong(result) + leftWrong(cached) > 0) {
      throw new IOException(
          "the scrub ended with %s; see %s".formatted(findings, daemon.command("status")));
    }
    System.out.println("Scrub finished: " + findings + ".");
    System.out.println(StatusText.headline(status));
  }

  private static long leftWrong(JsonNode result) {
    return result.path("unrepaired_pages").asLong() + result.path("lost_pages").asLong();
  }
}
