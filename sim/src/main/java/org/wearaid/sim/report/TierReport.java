package org.wearaid.sim.report;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.tier.admit.AdmitPolicy;
import org.wearaid.model.tier.Tier;
import org.wearaid.sim.report.Plot.Style;
import org.wearaid.sim.tier.Outcome;
import org.wearaid.sim.tier.Outcome.Moment;
import org.wearaid.sim.tier.TierExperiment;

/** Lays out the outcomes of a {@link TierExperiment}. */
public final class TierReport {
  private static final int BLACK = 5;

  /** Where a plot shows the setting that admits every size: a step above the others. */
  private static final int ANY_SIZE_KIB = 2048;

  private final TierExperiment experiment;
  private final List<Outcome> outcomes;

  public TierReport(TierExperiment experiment, List<Outcome> outcomes) {
    this.experiment = experiment;
    this.outcomes = outcomes;
  }

  /** NaN unless LRU is among the outcomes. */
  public double gainOverLru(Outcome outcome) {
    Outcome lru = find(AdmitPolicy.LRU);
    return lru == null ? Double.NaN : outcome.gainOver(lru);
  }

  private @Nullable Outcome find(AdmitPolicy policy) {
    return outcomes.stream().filter(o -> o.choice().policy() == policy).findAny().orElse(null);
  }

  /** A row for each figure and a column for each policy. */
  public List<List<String>> table() {
    List<List<String>> rows = new ArrayList<>();
    List<String> headings = new ArrayList<>(List.of(""));
    outcomes.forEach(outcome -> headings.add(name(outcome)));
    rows.add(headings);
    rows.add(row("latency, ms", Outcome::latencyMillis));
    rows.add(row("lifetime, days", Outcome::lifeDays));
    rows.add(row("of the cache", Outcome::cacheLifeDays));
    rows.add(row("of the storage", Outcome::storageLifeDays));
    rows.add(row("read hits, %", outcome -> 100 * outcome.readHitRate()));
    rows.add(row("writes cached, %", outcome -> 100 * outcome.cachedWriteShare()));
    rows.add(row("latency over lifetime", Outcome::latencyOverLife));
    if (outcomes.size() > 1) {
      rows.add(row("gain over lru", this::gainOverLru));
    }
    return rows;
  }

  private List<String> row(String name, ToDoubleFunction<Outcome> figure) {
    List<String> row = new ArrayList<>(List.of(name));
    outcomes.forEach(outcome -> row.add(Figures.significant(figure.applyAsDouble(outcome))));
    return row;
  }

  private static String name(Outcome outcome) {
    return outcome.choice().policy().label() + (outcome.choice().fixed() == null ? "" : ", fixed");
  }

  /** What was run, what was assumed and who missed the target, a sentence each. */
  public List<String> findings() {
    List<String> lines = new ArrayList<>(TraceFindings.of(experiment.summary()));
    lines.add(
        "The cache has %s and the storage %s."
            .formatted(
                Figures.size(experiment.array().cache().capacityBytes()),
                Figures.size(experiment.array().storage().capacityBytes())));
    for (Outcome outcome : outcomes) {
      if (outcome.latencyMillis() > experiment.targetMillis()) {
        lines.add(
            "The target of %s ms is missed by %s."
                .formatted(Figures.significant(experiment.targetMillis()), name(outcome)));
      }
    }
    return lines;
  }

  public Report page() throws IOException {
    Report report =
        new Report("Cache admission on " + experiment.summary().trace().file().getFileName());
    report.paragraph(
        "A simulation, page by page, of a write-back cache that starts empty. A lifetime is that of"
            + " new drives under this trace, again and again. Lower latency over lifetime is better.");
    findings().forEach(report::paragraph);
    report.table(table()).plot(tradeOff()).plot(latency()).heading("Thresholds over time");
    for (Outcome outcome : outcomes.reversed()) {
      if (outcome.choice().policy() != AdmitPolicy.LRU) {
        report.plot(thresholds(outcome));
      }
    }
    return report.heading("Set-up").table(setUp()).paragraph("Seed: " + experiment.seed() + ".");
  }

  private Plot tradeOff() {
    Plot plot = new Plot("Gain and its price", "mean latency, ms", "gain over lru");
    for (Outcome outcome : outcomes) {
      plot.series(
          name(outcome),
          outcomes.indexOf(outcome),
          Style.DOTS,
          List.of(outcome),
          Outcome::latencyMillis,
          this::gainOverLru);
    }
    return plot;
  }

  private Plot latency() {
    Plot plot = overTime("Mean latency so far", "ms");
    for (Outcome outcome : outcomes) {
      draw(plot, name(outcome), outcomes.indexOf(outcome), outcome, Moment::latencyMillis);
    }
    return draw(plot, "target", BLACK, outcomes.getFirst(), _ -> experiment.targetMillis());
  }

  private Plot thresholds(Outcome outcome) {
    String title = name(outcome);
    String both = "reads and writes";
    return switch (outcome.choice().policy()) {
      case SIZE -> {
        boolean adapts = outcome.choice().adapts();
        double most = adapts ? ANY_SIZE_KIB : Double.POSITIVE_INFINITY;
        String label =
            "largest request admitted, KiB" + (adapts ? " (" + ANY_SIZE_KIB + ": any)" : "");
        yield draw(
            overTime(title, label).logarithmic(),
            both,
            2,
            outcome,
            at -> Math.min(most, at.thresholds().read() / 1024));
      }
      case HOTNESS ->
          draw(
              overTime(title, "earlier misses needed"),
              both,
              2,
              outcome,
              at -> at.thresholds().read());
      case LRU, PROBABILITY ->
          draw(
              overTime(title, "misses admitted, %"),
              both,
              2,
              outcome,
              at -> 100 * at.thresholds().read());
      case SPLIT -> {
        Plot plot = overTime(title, "misses admitted, %");
        draw(plot, "reads", 1, outcome, at -> 100 * at.thresholds().read());
        yield draw(plot, "writes", 0, outcome, at -> 100 * at.thresholds().write());
      }
    };
  }

  private boolean keepsTime() {
    return experiment.summary().seconds() > 0;
  }

  private Plot overTime(String title, String yLabel) {
    return new Plot(title, keepsTime() ? "seconds" : "requests", yLabel);
  }

  private Plot draw(
      Plot plot, String name, int colour, Outcome outcome, ToDoubleFunction<Moment> y) {
    ToDoubleFunction<Moment> x = keepsTime() ? Moment::seconds : at -> (double) at.requests();
    return plot.series(name, colour, Style.LINE, outcome.moments(), x, y);
  }

  private List<List<String>> setUp() {
    return List.of(
        List.of("", "size", "P/E cycles", "write amplification", "read, ms", "write, ms"),
        describe("cache", experiment.array().cache()),
        describe("storage", experiment.array().storage()));
  }

  private static List<String> describe(String name, Tier tier) {
    return List.of(
        name,
        Figures.size(tier.capacityBytes()),
        Figures.fixed(tier.peCycles(), 0),
        Figures.significant(tier.writeAmplification()),
        Figures.significant(tier.readMillis()),
        Figures.significant(tier.writeMillis()));
  }
}
