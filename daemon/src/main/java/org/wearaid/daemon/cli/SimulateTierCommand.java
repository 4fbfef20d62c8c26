package org.wearaid.daemon.cli;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.tier.admit.AdmitPolicy;
import org.wearaid.daemon.setting.ThresholdText;
import org.wearaid.model.tier.MixedArray;
import org.wearaid.sim.report.TierReport;
import org.wearaid.sim.tier.Choice;
import org.wearaid.sim.tier.Outcome;
import org.wearaid.sim.tier.Outcome.Moment;
import org.wearaid.sim.tier.TierExperiment;
import org.wearaid.sim.trace.Trace;
import org.wearaid.sim.trace.TraceSummary;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "tier",
    description = "Replay a trace through a cache, and show its latency and life.",
    sortOptions = false)
final class SimulateTierCommand extends ValueCommand {
  /** The set-up of the mixed-array paper's section VI-B. */
  private static final int STORAGE_FOOTPRINTS = 2;

  private static final int CACHES_IN_STORAGE = 20;

  @Mixin TraceOptions input = new TraceOptions();

  @Option(
      names = "--admit",
      paramLabel = "POLICY",
      description = "lru, probability, size, hotness or split. Default: split.")
  AdmitPolicy policy = AdmitPolicy.SPLIT;

  @Option(
      names = "--threshold",
      paramLabel = "X",
      description =
          "A probability, a size or a count of misses; for split, READS,WRITES. Default: it adapts.")
  @Nullable String threshold;

  @Option(names = "--compare", description = "Run the other policies too, as --report does.")
  boolean compare;

  @Option(
      names = "--target-ms",
      paramLabel = "MS",
      description = "The mean latency that adapting must keep to. Default: 0.4.")
  double targetMillis = 0.4;

  @Option(
      names = "--cache-size",
      paramLabel = "SIZE",
      converter = Units.Size.class,
      description = "Default: 5%% of the storage.")
  @Nullable Long cacheBytes;

  @Option(
      names = "--storage-size",
      paramLabel = "SIZE",
      converter = Units.Size.class,
      description = "Default: twice what the trace touches.")
  @Nullable Long storageBytes;

  @Mixin TierOptions flash = new TierOptions();

  @Option(names = "--seed", paramLabel = "N", description = "Default: 1.")
  long seed = 1;

  @Mixin ResultOptions output = new ResultOptions();

  @Override
  void run() throws IOException {
    Choice chosen =
        new Choice(policy, threshold == null ? null : ThresholdText.parse(policy, threshold));
    List<Choice> choices =
        Arrays.stream(AdmitPolicy.values())
            .filter(each -> each == policy || compare || output.report != null)
            .map(each -> each == policy ? chosen : new Choice(each, null))
            .toList();
    Trace trace = input.open();
    if (trace == null) {
      throw new IllegalArgumentException("give a trace with --trace FILE");
    }

    TraceSummary summary = TraceSummary.of(trace);
    TierExperiment experiment = new TierExperiment(summary, array(summary), targetMillis, seed);
    List<Outcome> outcomes;
    try (TerminalProgress progress = new TerminalProgress("tier")) {
      outcomes = experiment.run(choices, progress);
    }
    TierReport report = new TierReport(experiment, outcomes);
    ObjectNode json = toJson(report, outcomes.get(choices.indexOf(chosen)));
    json.put("requests", summary.requests()).put("target_ms", targetMillis).put("seed", seed);
    TierOptions.putSizes(json, experiment.array());
    json.set("trace", TraceOptions.toJson(summary));
    ArrayNode policies = json.putArray("policies");
    outcomes.forEach(outcome -> policies.add(toJson(report, outcome)));
    json.set("thresholds", toJson(outcomes.get(choices.indexOf(chosen)).moments()));
    String text = String.join("\n", report.findings()) + "\n\n" + TextTable.of(report.table());
    output.show(json, text, report::page);
  }

  private MixedArray array(TraceSummary summary) {
    long storage =
        storageBytes != null ? storageBytes : STORAGE_FOOTPRINTS * summary.footprint().sizeBytes();
    long usualPages = Math.max(1, storage / CACHES_IN_STORAGE / Trace.PAGE_BYTES);
    long cache = cacheBytes != null ? cacheBytes : usualPages * Trace.PAGE_BYTES;
    return flash.array((double) cache, (double) storage);
  }

  private static ObjectNode toJson(TierReport report, Outcome outcome) {
    ObjectNode json =
        JsonNodeFactory.instance
            .objectNode()
            .put("admit", outcome.choice().policy().label())
            .put("adaptive", outcome.choice().adapts())
            .put("latency_ms", outcome.latencyMillis());
    json.put("lifetime_days", Units.finite(outcome.lifeDays()));
    json.put("latency_over_lifetime", Units.finite(outcome.latencyOverLife()));
    json.put("gain_over_lru", Units.finite(report.gainOverLru(outcome)));
    json.put("cache_lifetime_days", Units.finite(outcome.cacheLifeDays()));
    json.put("storage_lifetime_days", Units.finite(outcome.storageLifeDays()));
    json.put("read_hit_rate", Units.finite(outcome.readHitRate()));
    json.put("cached_write_share", Units.finite(outcome.cachedWriteShare()));
    return json;
  }

  private static JsonNode toJson(List<Moment> moments) {
    ArrayNode json = JsonNodeFactory.instance.arrayNode();
    for (Moment moment : moments) {
      json.addObject()
          .put("requests", moment.requests())
          .put("seconds", moment.seconds())
          .put("read", moment.thresholds().read())
          .put("write", moment.thresholds().write());
    }
    return json;
  }
}
