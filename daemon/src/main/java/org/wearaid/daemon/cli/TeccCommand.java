package org.wearaid.daemon.cli;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.util.Locale;
import java.util.concurrent.Callable;
import org.wearaid.sim.experiment.TeccExperiment;
import org.wearaid.sim.experiment.TeccExperiment.Cell;
import org.wearaid.sim.experiment.TeccExperiment.Life;
import org.wearaid.sim.experiment.TeccExperiment.Result;
import org.wearaid.sim.experiment.TeccScenario;
import org.wearaid.sim.report.TeccReport;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "tecc",
    description = "Show what writing corrected pages back costs, and what a threshold saves.")
final class TeccCommand implements Callable<Integer> {
  @Option(names = "--seed", paramLabel = "N", description = "Default: 1.")
  long seed = 1;

  @Mixin ResultOptions output = new ResultOptions();

  @Override
  public Integer call() throws IOException {
    TeccExperiment experiment = new TeccExperiment(seed);
    Result result;
    try (TerminalProgress progress = new TerminalProgress("tecc")) {
      result = experiment.run(progress);
    }
    String text =
        String.join(
            "\n\n",
            "Write amplification at threshold 0, beside Table 2.2 of Moon's dissertation:",
            TextTable.of(TeccReport.table(result)),
            "Life against the threshold, beside its Table 2.4:",
            TextTable.of(TeccReport.lives(result)),
            TeccReport.CAVEAT);
    output.show(toJson(result), text, () -> TeccReport.of(experiment, result));
    return ExitCode.OK;
  }

  private JsonNode toJson(Result result) {
    ObjectNode json = JsonNodeFactory.instance.objectNode();
    json.put("seed", seed).put("fitted_exposure", TeccScenario.FITTED_EXPOSURE);
    ArrayNode table = json.putArray("table");
    for (Cell cell : result.table()) {
      table
          .addObject()
          .put("reads_per_write", cell.readsPerWrite())
          .put("pe_cycles", cell.peCycles())
          .put("published", cell.published())
          .put("analysis", cell.analysis())
          .put("simulated", cell.simulated())
          .put("overwritten", cell.overwritten())
          .put("unfitted", cell.unfitted());
    }
    ArrayNode thresholds = json.putArray("thresholds");
    for (Life life : result.lives()) {
      thresholds
          .addObject()
          .put("scenario", life.scenario().name().toLowerCase(Locale.ROOT))
          .put("threshold_bits", life.thresholdBits())
          .put("write_amplification", life.amplification())
          .put("life_host_writes", life.hostWrites())
          .put("life_gain", life.gain())
          .put("published_life_gain", life.publishedGain());
    }
    return json;
  }
}
