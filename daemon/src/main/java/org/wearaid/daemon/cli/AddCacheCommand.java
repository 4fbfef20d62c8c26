package org.wearaid.daemon.cli;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "add-cache", description = "Give a running array a cache.")
final class AddCacheCommand implements Callable<Integer> {
  @Mixin ControlOption control = new ControlOption();

  @Parameters(
      arity = "1..*",
      paramLabel = "NEW",
      description = "One drive, which writes through; or pairs, which are mirrored and write back.")
  List<Path> drives = new ArrayList<>();

  @Option(names = "--force", description = "Erase what each NEW holds.")
  boolean force;

  @Override
  public Integer call() throws IOException {
    Remote daemon = Remote.at(control);
    ObjectNode request = Remote.request().put("force", force);
    ArrayNode paths = request.putArray("drives");
    drives.forEach(drive -> paths.add(drive.toAbsolutePath().toString()));
    JsonNode taken = daemon.call("add-cache", request);
    System.out.println("The cache is in service.");
    CacheText.summary(daemon.status()).forEach(System.out::println);
    taken.forEach(Remote::remindToList);
    return ExitCode.OK;
  }
}
