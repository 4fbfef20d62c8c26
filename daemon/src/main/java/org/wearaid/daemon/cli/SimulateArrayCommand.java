package org.wearaid.daemon.cli;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.Settings;
import org.wearaid.daemon.setting.Setting;
import org.wearaid.erasure.Level;
import org.wearaid.sim.lifetime.Demand;
import org.wearaid.sim.lifetime.Demand.Order;
import org.wearaid.sim.lifetime.Hardware;
import org.wearaid.sim.lifetime.Lifetime;
import org.wearaid.sim.lifetime.Lifetime.Failure;
import org.wearaid.sim.lifetime.LifetimeExperiment;
import org.wearaid.sim.report.LifetimeReport;
import org.wearaid.sim.trace.Trace;
import org.wearaid.sim.trace.TraceSummary;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(name = "array", description = "Write to an array of emulated drives until they die.")
final class SimulateArrayCommand extends ValueCommand {
  private static final double USUAL_LIFE_DAYS = 1000;
  private static final int MOST_DEATHS = 1000;

  private static final List<Setting> SETTINGS =
      List.of(
          Setting.FSI,
          Setting.FSI_CONTROL,
          Setting.DUMMY_PATTERN,
          Setting.DUMMY_LIMIT,
          Setting.SLOWDOWN_LIMIT,
          Setting.ENDURANCE);

  @Option(
      names = "--level",
      required = true,
      paramLabel = "LEVEL",
      converter = CreateCommand.LevelParser.class,
      description = "raid5, raid6, pmds, mirror or stripe.")
  @Nullable Level level;

  @Option(names = "--members", required = true, paramLabel = "N", description = "How many.")
  int memberCount;

  @Option(
      names = "--member-size",
      paramLabel = "SIZE",
      converter = Units.Size.class,
      description = "From 16M. The drives are held in memory. Default: 64M.")
  long memberBytes = 64L << 20;

  @Option(
      names = "--pe-cycles",
      paramLabel = "N",
      description = "The drives' endurance. The run's time grows with it. Default: 100.")
  int peCycles = 100;

  @Option(
      names = "--write-rate",
      paramLabel = "SIZE/d",
      converter = Units.Rate.class,
      description = "What the client writes. Default: the rated writes in 1000 days.")
  @Nullable Double bytesPerDay;

  @Option(names = "--sequential", description = "Write in order, and not single pages at random.")
  boolean sequential;

  @Mixin TraceOptions input = new TraceOptions();

  @Option(
      names = "--double-after",
      paramLabel = "DURATION",
      converter = Units.Time.class,
      description = "Double the write rate after this time.")
  @Nullable Duration doubleAfter;

  @Option(
      names = "--initial-wear",
      paramLabel = "SHARE",
      split = ",",
      converter = Units.Share.class,
      description = "The life that the members have used at the start, from slot 0 on.")
  List<Double> initialWear = new ArrayList<>();

  @Option(names = "--smart", description = "Have the drives tell their wear in whole percents.")
  boolean smart;

  @Option(
      names = "--deaths",
      paramLabel = "N",
      description = "Go on until at least so many drives have died, replacements included.")
  int leastDeaths;

  @Option(names = "--seed", paramLabel = "N", description = "Default: 1.")
  long seed = 1;

  @Mixin ResultOptions output = new ResultOptions();

  private final Map<Setting, OptionSpec> flags = new EnumMap<>(Setting.class);

  @Spec
  void addSettings(CommandSpec command) {
    for (Setting setting : SETTINGS) {
      OptionSpec flag =
          OptionSpec.builder("--" + setting.key())
              .type(String.class)
              .paramLabel(setting.label())
              .description(setting.help().replace("%", "%%"))
              .build();
      flags.put(setting, flag);
      command.addOption(flag);
    }
  }

  @Override
  void run() throws IOException {
    // The array would log its events under today's date, and through the progress bar.
    System.setProperty("org.slf4j.simpleLogger.log.org.wearaid.array", "error");
    LifetimeExperiment experiment = experiment();
    Lifetime result;
    try (TerminalProgress progress = new TerminalProgress("array")) {
      result = experiment.run(progress);
    }
    String text =
        TextTable.of(LifetimeReport.failures(result))
            + "\n\n"
            + String.join("\n", LifetimeReport.findings(experiment, result));
    output.show(toJson(experiment, result), text, () -> LifetimeReport.of(experiment, result));
  }

  private LifetimeExperiment experiment() throws IOException {
    if (sequential && input.file != null) {
      throw new IllegalArgumentException("give either --sequential or --trace");
    }
    if (leastDeaths < 0 || leastDeaths > MOST_DEATHS) {
      throw new IllegalArgumentException("give at most " + MOST_DEATHS + " deaths");
    }
    Settings settings = Settings.DEFAULT;
    for (Setting setting : SETTINGS) {
      String value = Objects.requireNonNull(flags.get(setting)).getValue();
      settings = value == null ? settings : setting.apply(settings, value);
    }
    Hardware hardware =
        new Hardware(
            Objects.requireNonNull(level), memberCount, memberBytes, peCycles, initialWear, smart);
    Trace trace = input.open();
    Demand demand =
        new Demand(
            sequential ? Order.SEQUENTIAL : Order.RANDOM,
            Objects.requireNonNullElse(bytesPerDay, hardware.ratedUserBytes() / USUAL_LIFE_DAYS),
            doubleAfter == null ? Double.POSITIVE_INFINITY : Units.inDays(doubleAfter),
            trace == null ? null : TraceSummary.of(trace));
    return new LifetimeExperiment(hardware, demand, settings, leastDeaths, seed);
  }

  private JsonNode toJson(LifetimeExperiment experiment, Lifetime result) {
    Duration fsi = experiment.settings().fsi();
    ObjectNode json =
        JsonNodeFactory.instance
            .objectNode()
            .put("seed", seed)
            .put("level", experiment.hardware().level().name().toLowerCase(Locale.ROOT))
            .put("members", memberCount)
            .put("member_bytes", memberBytes)
            .put("pe_cycles", peCycles)
            .put("write_bytes_per_day", experiment.demand().bytesPerDay())
            .put("fsi_days", fsi == null ? null : Double.valueOf(Units.inDays(fsi)))
            .put("delivered_fsi_days", result.deliveredFsiDays())
            .put("dummy_write_ratio", result.dummyRatio())
            .put("write_amplification", result.amplification())
            .put("flash_write_amplification", result.flashAmplification())
            .put("held_write_days", result.heldDays())
            .put("lost_pages", result.lostPages())
            .put("warning", result.warning());
    ArrayNode failures = json.putArray("failures");
    for (Failure failure : result.failures()) {
      failures
          .addObject()
          .put("slot", failure.slot())
          .put("day", failure.day())
          .put("life_used", failure.lifeUsed())
          .put("original", failure.original());
    }
    ArrayNode losses = json.putArray("array_lost_days");
    result.lossDays().forEach(losses::add);
    TraceSummary trace = experiment.demand().trace();
    json.set(
        "trace",
        trace == null
            ? null
            : TraceOptions.toJson(trace)
                .put("folded", trace.footprint().sizeBytes() > result.spanBytes()));
    return json;
  }
}
