package org.wearaid.daemon.cli;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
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

@Command(
    name = "replace",
    description = "Rebuild a slot onto a drive. A working member serves until that is complete.")
final class ReplaceCommand implements Callable<Integer> {
  @Mixin ControlOption control = new ControlOption();

  @Parameters(
      index = "0",
      paramLabel = "SLOT",
      description = "A number, cacheN, or a member's path.")
  String slot = "";

  @Parameters(
      index = "1",
      paramLabel = "NEW",
      description = "A blank drive, a spare, or the slot's own member, which gets what it missed.")
  @Nullable Path drive;

  @Option(
      names = "--wait",
      description = "Show progress, and exit 0 if it succeeds. Ctrl-C leaves it running.")
  boolean waits;

  @Option(names = "--force", description = "Erase what NEW holds, and rebuild it in full.")
  boolean force;

  @Override
  public Integer call() throws IOException, InterruptedException {
    Remote daemon = Remote.at(control);
    String wanted = Objects.requireNonNull(drive).toAbsolutePath().toString();
    JsonNode taken =
        daemon.call("replace", Remote.requestFor(slot).put("drive", wanted).put("force", force));
    String path = taken.path("path").asText();
    System.out.printf("Rebuilding slot %s onto %s.%n", taken.path("slot").asText(), path);
    Remote.remindToList(taken);
    if (waits) {
      report(daemon, path, daemon.follow("rebuild", status -> at(path, status, "rebuilds")));
    } else {
      System.out.println("Follow it with: " + daemon.command("status --watch"));
    }
    return ExitCode.OK;
  }

  private static void report(Remote daemon, String path, JsonNode status) throws IOException {
    String remedy = "; see " + daemon.command("status");
    if (!at(path, status, "members").path("state").asText().equals("active")) {
      throw new IOException("the rebuild onto " + path + " did not finish" + remedy);
    }
    long lostPages = status.path("lost_pages").asLong();
    if (lostPages > 0) {
      throw new IOException(
          path + " is in service, but the volume has lost " + Units.pages(lostPages) + remedy);
    }
    System.out.println(path + " is in service.");
    System.out.println(StatusText.headline(status));
  }

  private static JsonNode at(String path, JsonNode status, String list) {
    return StatusText.inBothTiers(status, list).stream()
        .filter(entry -> entry.path("path").asText().equals(path))
        .findFirst()
        .orElse(MissingNode.getInstance());
  }
}
