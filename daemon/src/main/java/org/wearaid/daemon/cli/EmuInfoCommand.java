package org.wearaid.daemon.cli;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(name = "info", description = "Show an emulated SSD's wear and counters, even in use.")
final class EmuInfoCommand implements Callable<Integer> {
  @Option(names = "--json", description = "Print a JSON object.")
  boolean json;

  @Option(
      names = "--count-unreadable",
      description = "Also count the pages that a read would fail on now. Slow on a large drive.")
  boolean countUnreadable;

  @Mixin DriveOptions drive = new DriveOptions();

  @Override
  public Integer call() throws IOException {
    JsonNode info =
        countUnreadable ? drive.address().infoWithUnreadablePages() : drive.address().info();
    System.out.println(json ? info.toString() : TextTable.ofFields(info));
    return ExitCode.OK;
  }
}
