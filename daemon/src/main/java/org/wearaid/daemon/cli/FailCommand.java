package org.wearaid.daemon.cli;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
    name = "fail",
    description = "Take a member out of service, or release a spare or an unfinished replacement.")
final class FailCommand implements Callable<Integer> {
  @Mixin ControlOption control = new ControlOption();

  @Parameters(paramLabel = "SLOT", description = "A number, cacheN, or a drive's path.")
  String slot = "";

  @Override
  public Integer call() throws IOException {
    Remote daemon = Remote.at(control);
    JsonNode done = daemon.call("fail", Remote.requestFor(slot));
    String path = done.path("path").asText("missing");
    if (done.path("released").asBoolean()) {
      System.out.println(path + " is released, and no longer belongs to the array.");
    } else {
      System.out.printf("Slot %s (%s) is out of service.%n", done.path("slot").asText(), path);
    }
    JsonNode status = daemon.status();
    System.out.println(StatusText.headline(status));
    StatusText.advice(status).forEach(System.out::println);
    return ExitCode.OK;
  }
}
