package org.wearaid.daemon.cli;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.OpenMode;
import org.wearaid.array.RepairReport;
import org.wearaid.array.Upkeep;
import org.wearaid.array.Volume;
import org.wearaid.daemon.member.Members;
import org.wearaid.daemon.member.Selection;
import org.wearaid.daemon.service.UpkeepJson;
import org.wearaid.emu.Timing;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
    name = "repair",
    description = "Let a stopped array be served again whose metadata is damaged beyond repair.")
final class RepairCommand implements Callable<Integer> {
  @Spec @Nullable CommandSpec spec;

  @Option(names = "--force", description = "Accept for good what serve --salvage shows.")
  boolean force;

  @Option(names = "--json", description = "Print one JSON object.")
  boolean json;

  @Parameters(
      arity = "1..*",
      paramLabel = "MEMBER",
      description = "All the drives that are left, in any order.")
  List<Path> members = new ArrayList<>();

  @Override
  public Integer call() throws IOException {
    if (!force) {
      throw new ParameterException(
          Objects.requireNonNull(spec).commandLine(),
          "pages may be lost or go back to older content for good; look with serve --salvage first, and add --force to accept that");
    }
    RepairReport report;
    try (Members opened = Selection.all(members).open(OpenMode.READ_WRITE, Timing.NORMAL)) {
      if (!opened.skipped().isEmpty()) {
        throw new IOException(
            "%s; nothing was given up; leave out the drives that are gone for good"
                .formatted(String.join(" / ", opened.skipped())));
      }
      report = Volume.repair(opened.drives());
    }
    ObjectNode result = toJson(report);
    System.out.println(json ? result.toString() : toText(report, result));
    return ExitCode.OK;
  }

  private static ObjectNode toJson(RepairReport report) {
    ObjectNode result = JsonNodeFactory.instance.objectNode();
    report.damage().forEach(result.putArray("damage")::add);
    result
        .put("lost_pages", report.lostPages())
        .set("lost_ranges", UpkeepJson.ranges(report.lost()));
    return result.setAll(UpkeepJson.stale(report.stale()));
  }

  private static String toText(RepairReport report, ObjectNode result) {
    if (report.damage().isEmpty() && report.stale().causes().isEmpty()) {
      return "Nothing had to be given up. Serve the array, and run wearaid scrub --wait.";
    }
    List<String> lines = new ArrayList<>();
    lines.add(
        "The array can be served again. Scrub it, and check its file system before you mount it.");
    report.damage().forEach(line -> lines.add(StatusText.field("damage", line)));
    lines.addAll(StatusText.losses(result));
    // Nothing keeps this list, so all of it is shown.
    for (Upkeep.Extent range : report.stale().ranges()) {
      lines.add(
          StatusText.field(
              "stale",
              "%d bytes at volume offset %d may be old"
                  .formatted(range.lengthBytes(), range.offsetBytes())));
    }
    return String.join("\n", lines);
  }
}
