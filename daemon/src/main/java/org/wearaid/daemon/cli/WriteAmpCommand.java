package org.wearaid.daemon.cli;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.wearaid.model.amplification.CleaningCost;
import org.wearaid.model.amplification.CleaningPolicy;
import org.wearaid.model.amplification.ParityCost;
import org.wearaid.model.amplification.Skew;
import org.wearaid.sim.report.Plot;
import org.wearaid.sim.report.Report;
import picocli.CommandLine.ArgGroup;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "write-amp",
    description = "Show the flash writes for each random host write.",
    sortOptions = false)
final class WriteAmpCommand extends ValueCommand {
  @Option(
      names = "--gc",
      paramLabel = "greedy|fifo",
      description = "Which block is cleaned. Default: greedy.")
  CleaningPolicy policy = CleaningPolicy.GREEDY;

  @Option(
      names = "--overprovision",
      paramLabel = "SHARE",
      converter = Units.Share.class,
      description = "Extra flash as a share of the data. Default: 7%%.")
  double overprovision = 0.07;

  @Option(names = "--pages-per-block", paramLabel = "N", description = "Default: 128.")
  int pagesPerBlock = 128;

  @ArgGroup(exclusive = false, heading = "Hot and cold data:%n")
  @Nullable HotAndCold hotAndCold;

  @ArgGroup(exclusive = false, heading = "RAID that updates its parity in place:%n")
  @Nullable Raid raid;

  @Mixin ResultOptions output = new ResultOptions();

  static final class HotAndCold {
    @Option(
        names = "--hot-data",
        required = true,
        paramLabel = "SHARE",
        converter = Units.Share.class,
        description = "The share of the data that is hot.")
    double data;

    @Option(
        names = "--hot-writes",
        required = true,
        paramLabel = "SHARE",
        converter = Units.Share.class,
        description = "The share of the writes that go to it.")
    double writes;

    @Option(names = "--separate", description = "The drive keeps them in different blocks.")
    boolean separate;
  }

  static final class Raid {
    @Option(
        names = "--members",
        required = true,
        paramLabel = "N",
        description = "Drives, with those for parity.")
    int members;

    @Option(
        names = "--parities",
        paramLabel = "N",
        description = "1 for RAID5, 2 for RAID6. Default: 1.")
    int parities = 1;

    @Option(
        names = "--write-pages",
        paramLabel = "N",
        description = "The pages of each write. Default: 1.")
    int writePages = 1;
  }

  @Override
  void run() throws IOException {
    double cleaning = cleaning(policy, overprovision);
    ObjectNode result =
        JsonNodeFactory.instance
            .objectNode()
            .put("gc", policy.name().toLowerCase(Locale.ROOT))
            .put("overprovision", overprovision)
            .put("cleaning_factor", cleaning)
            .put("parity_factor", parity())
            // Moon, Eq. 3.20: parity writes are cleaned like any others.
            .put("write_amplification", cleaning * parity());
    output.show(result, TextTable.ofFields(result), () -> report(result));
  }

  private double cleaning(CleaningPolicy cleaner, double extra) {
    CleaningCost cost = new CleaningCost(cleaner, pagesPerBlock);
    if (hotAndCold == null) {
      return cost.uniform(extra);
    }
    Skew skew = new Skew(hotAndCold.data, hotAndCold.writes);
    return hotAndCold.separate ? cost.separated(extra, skew) : cost.mixed(extra, skew);
  }

  private double parity() {
    return raid == null ? 1 : new ParityCost(raid.members, raid.parities).inPlace(raid.writePages);
  }

  private Report report(JsonNode result) throws IOException {
    List<Integer> percents = IntStream.rangeClosed(4, 60).boxed().toList();
    Plot plot =
        new Plot("Write amplification", "over-provisioning, %", "flash writes a host write");
    int colour = 0;
    for (CleaningPolicy cleaner : CleaningPolicy.values()) {
      plot.series(
          cleaner.name().toLowerCase(Locale.ROOT),
          colour++,
          Plot.Style.LINE,
          percents,
          x -> x,
          x -> cleaning(cleaner, x / 100.0) * parity());
    }
    return new Report("Write amplification").fields(TextTable.fields(result, "")).plot(plot);
  }
}
