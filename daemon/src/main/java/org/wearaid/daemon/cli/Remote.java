package org.wearaid.daemon.cli;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.wearaid.daemon.control.ControlClient;

/**
 * The daemon that a command talks to.
 *
 * @param flag what another command line needs in order to reach the same daemon
 */
record Remote(ControlClient client, String flag) {
  private static final Pattern SLOT = Pattern.compile("(cache)?(\\d{1,9})");
  private static final Duration PATIENCE = Duration.ofSeconds(30);
  private static final Duration POLL_INTERVAL = Duration.ofMillis(200);

  static Remote at(ControlOption control) throws IOException {
    return new Remote(
        new ControlClient(control.socket()),
        control.path == null ? "" : " --control " + Advice.quote(control.path.toAbsolutePath()));
  }

  static ObjectNode request() {
    return JsonNodeFactory.instance.objectNode();
  }

  /** A request about a slot's number, or else about a path from this process's directory. */
  static ObjectNode requestFor(String slot) {
    Matcher number = SLOT.matcher(slot);
    return number.matches()
        ? request()
            .put("slot", Integer.parseInt(number.group(2)))
            .put("cache", number.group(1) != null)
        : request().put("member", Path.of(slot).toAbsolutePath().toString());
  }

  JsonNode call(String command, ObjectNode request) throws IOException {
    return client.call(command, request);
  }

  /** A question that the daemon answers at once. */
  JsonNode ask(String command) throws IOException {
    return client.call(command, PATIENCE);
  }

  /** With the advice, which only the client can word. */
  JsonNode status() throws IOException {
    if (!(client.call("status", PATIENCE) instanceof ObjectNode status)) {
      throw new IOException(client.socket() + " gave no status; check --control");
    }
    return status.set("advice", Advice.on(status, flag));
  }

  /** The command line for this daemon. */
  String command(String words) {
    return "wearaid " + words + flag;
  }

  /**
   * Shows the progress of some work until it has ended, and returns the status then.
   *
   * @param work picks its progress out of a status; anything but an object once it has ended
   */
  JsonNode follow(String task, Function<JsonNode, JsonNode> work)
      throws IOException, InterruptedException {
    try (ProgressLine line = ProgressLine.onStderr(task)) {
      while (true) {
        JsonNode status = statusDuring(task);
        if (status.path("state").asText().equals("failed")) {
          throw new IOException(
              "the array has failed, which halts the %s; see %s"
                  .formatted(task, command("status")));
        }
        JsonNode progress = work.apply(status);
        if (!progress.isObject()) {
          return status;
        }
        line.show(progress);
        Thread.sleep(POLL_INTERVAL);
      }
    }
  }

  private JsonNode statusDuring(String task) throws IOException {
    try {
      return client.call("status", PATIENCE);
    } catch (IOException e) {
      if (client.isListening()) {
        throw e;
      }
      throw new IOException("the daemon has stopped; the next serve resumes the " + task, e);
    }
  }

  /** Tells of a drive that has joined, unless the next start would find it anyway. */
  static void remindToList(JsonNode taken) {
    if (!taken.path("listed").asBoolean()) {
      System.out.printf(
          "List %s among the members at the next wearaid serve.%n", taken.path("path").asText());
    }
  }
}
