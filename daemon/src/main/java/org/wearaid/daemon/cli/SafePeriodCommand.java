package org.wearaid.daemon.cli;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.wearaid.model.error.Ecc;
import org.wearaid.model.error.ErrorModel;
import org.wearaid.model.error.SafePeriod;
import org.wearaid.sim.report.Plot;
import org.wearaid.sim.report.Report;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(name = "safe-period", description = "Show how long data stays safe in worn flash.")
final class SafePeriodCommand extends ValueCommand {
  @Option(
      names = "--pe",
      required = true,
      paramLabel = "N",
      description = "The block's P/E cycles.")
  int cycles;

  @Option(
      names = "--ecc-bits",
      paramLabel = "N",
      description = "Errors that a codeword corrects. Default: 8.")
  int eccBits = 8;

  @Option(names = "--codewords", paramLabel = "N", description = "Codewords in a page. Default: 8.")
  int codewords = 8;

  @Option(
      names = "--parities",
      paramLabel = "N",
      description = "Vertical parities in a block. Default: 1.")
  int parities = 1;

  @Option(
      names = "--pages-per-block",
      paramLabel = "N",
      description = "With the parities. Default: 128.")
  int pagesPerBlock = 128;

  @Option(
      names = "--error-model",
      paramLabel = ErrorModelParser.NAMES,
      converter = ErrorModelParser.class,
      description = "Default: power-law.")
  ErrorModel errors = ErrorModel.POWER_LAW;

  @Mixin ResultOptions output = new ResultOptions();

  @Override
  void run() throws IOException {
    Ecc ecc = new Ecc(codewords, eccBits);
    SafePeriod plain = SafePeriod.of(errors, ecc);
    SafePeriod extended = SafePeriod.extended(errors, ecc, pagesPerBlock, parities);
    ObjectNode result =
        JsonNodeFactory.instance
            .objectNode()
            .put("pe_cycles", cycles)
            .put("codewords", codewords)
            .put("ecc_bits", eccBits)
            .put("pages_per_block", pagesPerBlock)
            .put("parities", parities)
            .put("safe_days", finite(plain.days(cycles)))
            .put("extended_safe_days", finite(extended.days(cycles)))
            .put("extension", finite(extended.days(cycles) / plain.days(cycles)));
    output.show(result, TextTable.ofFields(result), () -> report(result, plain, extended));
  }

  private static @Nullable Double finite(double value) {
    return Double.isFinite(value) ? value : null;
  }

  private Report report(JsonNode result, SafePeriod plain, SafePeriod extended) throws IOException {
    double step = Math.max(12_000, cycles) / 48.0;
    List<Double> wear = IntStream.rangeClosed(2, 48).mapToObj(i -> i * step).toList();
    Plot plot = new Plot("Safe period", "P/E cycles", "days").logarithmic();
    plot.series("ECC alone", 0, Plot.Style.LINE, wear, x -> x, plain::days);
    plot.series("with vertical parity", 1, Plot.Style.LINE, wear, x -> x, extended::days);
    return new Report("Safe period")
        .paragraph("The days until one page in 10^15 is beyond repair.")
        .fields(TextTable.fields(result, ""))
        .plot(plot);
  }
}
