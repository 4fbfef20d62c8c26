package org.wearaid.daemon.cli;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.wearaid.emu.spec.Preset;
import org.wearaid.erasure.Level;
import org.wearaid.model.level.Redundancy;
import org.wearaid.model.loss.Shape;
import org.wearaid.model.mttdl.Placement;
import org.wearaid.sim.plan.LossStudy;
import picocli.CommandLine.Command;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.TypeConversionException;

@Command(
    name = "data-loss",
    description = "Simulate the data that bad chips, blocks and pages cost.",
    footer =
        "%nThe defaults are those of Kishani et al.: 8 full mlc drives of 512GB, for 4y, with a scrub every 10000h. Clients write an assumed 1TB/d.",
    sortOptions = false)
final class DataLossCommand extends ValueCommand {
  private static final ConditionOptions.Defaults DEFAULTS =
      new ConditionOptions.Defaults(
          8, 512_000_000_000L, 1e12, Preset.MLC, 1, "10000h", Duration.ofDays(4 * 365));

  @Option(
      names = "--level",
      paramLabel = "LEVEL",
      split = ",",
      converter = CreateCommand.LevelParser.class,
      description = "Those to compare. Default: raid5,pmds,raid6, or the running array's.")
  List<Level> levels = new ArrayList<>();

  @Mixin ConditionOptions conditions = new ConditionOptions();

  @Option(
      names = "--placement",
      paramLabel = "in-place|log",
      converter = PlacementParser.class,
      description =
          "Classic RAID, or wearaid's log. Default: in-place, or log for a running array.")
  @Nullable Placement placement;

  @Option(
      names = "--stripe-rows",
      paramLabel = "N",
      description = "The pages that a stripe has on each member. Default: 4.")
  int stripeRows = Redundancy.STRIPE_ROWS;

  @Option(
      names = "--pages-per-block",
      paramLabel = "N",
      description = "What a bad block takes. Default: 64.")
  int blockPages = Shape.BLOCK_PAGES;

  @Option(
      names = "--interleave",
      paramLabel = "N",
      description = "A block holds every Nth page of its member. Default: 1.")
  int interleave = 1;

  @Option(
      names = "--vertical-parities",
      paramLabel = "N",
      description = "Also give all data wearaid's vertical parity: 1 or 2.")
  int verticalParities;

  @Option(
      names = "--sweep",
      description =
          "Also vary the scrub interval, the rebuild time, the stripe and vertical parity.")
  boolean sweeps;

  @Option(
      names = "--missions",
      paramLabel = "N",
      description = "The arrays simulated for each figure. Default: 1000.")
  int missions = 1000;

  @Option(names = "--seed", paramLabel = "N", description = "Default: 1.")
  long seed = 1;

  @Mixin ResultOptions output = new ResultOptions();

  @Override
  void run() throws IOException {
    ConditionOptions.Resolved given = conditions.resolve(DEFAULTS);
    RunningArray array = given.array();
    List<Level> usual =
        array == null ? List.of(Level.RAID5, Level.PMDS, Level.RAID6) : List.of(array.level());
    LossStudy study =
        new LossStudy(
            given.conditions(),
            Objects.requireNonNullElse(
                placement, array == null ? Placement.IN_PLACE : Placement.LOG),
            stripeRows,
            blockPages,
            interleave,
            verticalParities,
            missions,
            seed);
    LossStudy.Result result;
    try (TerminalProgress progress = new TerminalProgress("data-loss")) {
      result =
          study.run(
              levels.isEmpty() ? usual : levels.stream().distinct().toList(), sweeps, progress);
    }
    DataLossOutput shown = new DataLossOutput(study, result, given);
    output.show(DataLossJson.of(shown), shown.text(), shown::report);
  }

  static final class PlacementParser implements ITypeConverter<Placement> {
    @Override
    public Placement convert(String text) {
      for (Placement placement : Placement.values()) {
        if (placement.word().equalsIgnoreCase(text)) {
          return placement;
        }
      }
      throw new TypeConversionException("'" + text + "' is not in-place or log");
    }
  }
}
