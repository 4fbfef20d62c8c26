package org.wearaid.daemon.cli;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import org.wearaid.sim.experiment.RetentionExperiment;
import org.wearaid.sim.experiment.RetentionExperiment.Curve;
import org.wearaid.sim.experiment.RetentionExperiment.Point;
import org.wearaid.sim.experiment.RetentionExperiment.Setup;
import org.wearaid.sim.report.RetentionReport;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "retention",
    description = "Compare scrubbing with incremental redundancy as a drive wears.")
final class RetentionCommand extends ValueCommand {
  @Option(
      names = "--size",
      paramLabel = "SIZE",
      converter = Units.Size.class,
      description = "The drive. A larger one is slower, and nearer the formulas. Default: 256M.")
  long sizeBytes = 256L << 20;

  @Option(
      names = "--parities",
      paramLabel = "1|2",
      description = "Vertical parities in a block. Default: 1.")
  int parities = 1;

  @Option(names = "--seed", paramLabel = "N", description = "Default: 1.")
  long seed = 1;

  @Mixin ResultOptions output = new ResultOptions();

  @Override
  void run() throws IOException {
    RetentionExperiment experiment = new RetentionExperiment(sizeBytes, parities, seed);
    List<Curve> curves;
    try (TerminalProgress progress = new TerminalProgress("retention")) {
      curves = experiment.run(progress);
    }
    output.show(
        toJson(curves),
        TextTable.of(RetentionReport.summary(curves)),
        () -> RetentionReport.of(experiment, curves));
  }

  private JsonNode toJson(List<Curve> curves) {
    ObjectNode result = JsonNodeFactory.instance.objectNode();
    ArrayNode list =
        result
            .put("seed", seed)
            .put("size_bytes", sizeBytes)
            .put("parities", parities)
            .putArray("curves");
    for (Curve curve : curves) {
      Setup setup = curve.setup();
      ArrayNode points =
          list.addObject()
              .put("hot_data", setup.skew().hotData())
              .put("hot_writes", setup.skew().hotWrites())
              .put("writes_per_day", setup.writesPerDay())
              .put("retention", setup.retention().name().toLowerCase(Locale.ROOT))
              .put("separation", setup.separation().name().toLowerCase(Locale.ROOT))
              .put("lost_pages", curve.lostPages())
              .put("unreadable_pages", curve.unreadablePages())
              .putArray("points");
      for (Point point : curve.points()) {
        points
            .addObject()
            .put("pe_cycles", point.peCycles())
            .put("simulated", point.simulated())
            .put("analysis", point.analysis())
            .put("hot_share", point.hotShare())
            .put("cold_share", point.coldShare());
      }
    }
    return result;
  }
}
