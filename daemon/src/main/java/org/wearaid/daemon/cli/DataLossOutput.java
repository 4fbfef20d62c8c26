package org.wearaid.daemon.cli;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.function.DoubleFunction;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.wearaid.erasure.Level;
import org.wearaid.model.loss.Cause;
import org.wearaid.model.loss.DrivePool;
import org.wearaid.model.loss.Estimate;
import org.wearaid.model.loss.FieldModel;
import org.wearaid.model.loss.Losses;
import org.wearaid.model.mttdl.Placement;
import org.wearaid.sim.plan.LossStudy;
import org.wearaid.sim.plan.LossStudy.Factor;
import org.wearaid.sim.plan.LossStudy.Outcome;
import org.wearaid.sim.plan.LossStudy.Variation;
import org.wearaid.sim.report.Plot;
import org.wearaid.sim.report.Plot.Style;
import org.wearaid.sim.report.Report;

/** The result of {@code model data-loss}, as text and as a page. */
record DataLossOutput(LossStudy study, LossStudy.Result result, ConditionOptions.Resolved given) {
  private static final String LOSSES = "Losses in a mission, on average";
  private static final String CAUSES = "Lost stripes by cause, without those of lost arrays";

  String text() {
    List<String> parts = new ArrayList<>();
    Collections.addAll(
        parts,
        headline(),
        TextTable.of(chanceTable()),
        LOSSES + ":\n" + TextTable.of(lossTable()),
        CAUSES + ":\n" + TextTable.of(causeTable()));
    if (!result.sweep().isEmpty()) {
      parts.add(sweepTitle() + ":\n" + TextTable.of(sweepTable()));
    }
    parts.add(TextTable.list("Assumptions:", assumptions()));
    return String.join("\n\n", parts);
  }

  Report report() throws IOException {
    Report report =
        new Report("Data loss")
            .paragraph(
                "After Kishani, Ahmadian and Asadi, A Modeling Framework for Reliability of Erasure Codes in SSD Arrays.")
            .paragraph(headline())
            .table(chanceTable())
            .plot(timePlot());
    report.heading(LOSSES).table(lossTable()).heading(CAUSES).table(causeTable());
    if (!result.sweep().isEmpty()) {
      report.heading(sweepTitle()).paragraph("A point is left out where no mission lost anything.");
      for (Factor factor : Factor.values()) {
        report.plot(sweepPlot(factor));
      }
      report.table(sweepTable());
    }
    report.heading("The pool of drives").table(poolTable()).heading("Assumptions");
    assumptions().forEach(report::paragraph);
    return report;
  }

  List<String> assumptions() {
    List<String> lines = new ArrayList<>(given.sources());
    lines.addAll(new ConditionsOutput(given).lossAssumptions());
    lines.add(
        "A block has %s pages, %s. A stripe has %s on each member."
            .formatted(
                study.blockPages(),
                study.interleave() == 1 ? "all neighbours" : study.interleave() + " apart",
                Units.pages(study.stripeRows())));
    lines.add(
        study.placement() == Placement.LOG
            ? "Writes go to wearaid's log, and every row holds live data."
            : "Parity is updated in place, for writes of "
                + Units.pages(study.conditions().load().writePages())
                + ".");
    if (study.verticalParities() > 0 || !result.sweep().isEmpty()) {
      lines.add(
          "Vertical parity covers all data, as with retention immediate, and never fails itself.");
    }
    return lines;
  }

  private String headline() {
    return "%s\n%s missions, seed %s; 95%% intervals in brackets."
        .formatted(new ConditionsOutput(given).headline(), study.missions(), study.seed());
  }

  private String sweepTitle() {
    return "One factor changed at a time"
        + (study.verticalParities() == 0 ? "" : ", with vertical parity");
  }

  private List<List<String>> chanceTable() {
    return table(
        List.of("chance of any loss", "closed form", "chance of losing the array"),
        outcome ->
            List.of(
                interval(outcome.losses().chance(), Units::chance),
                outcome.closedForm() == null ? "-" : Units.chance(outcome.closedForm()),
                interval(outcome.losses().arrayChance(), Units::chance)));
  }

  private List<List<String>> lossTable() {
    return table(
        List.of("blocks", "single stripes", "stripes in both"),
        outcome ->
            Stream.of(
                    outcome.losses().blockLosses(),
                    outcome.losses().stripeLosses(),
                    outcome.losses().lostStripes())
                .map(estimate -> interval(estimate, Units::figure))
                .toList());
  }

  private List<List<String>> causeTable() {
    return table(
        Arrays.stream(Cause.values()).map(Cause::word).toList(),
        outcome ->
            outcome.losses().causes().stream()
                .map(cause -> cause.share() > 0 ? Units.chance(cause.share()) : "-")
                .toList());
  }

  private List<List<String>> table(List<String> headings, Function<Outcome, List<String>> cells) {
    List<List<String>> rows = new ArrayList<>();
    rows.add(Stream.concat(Stream.of("level"), headings.stream()).toList());
    for (Outcome outcome : result.outcomes()) {
      rows.add(Stream.concat(Stream.of(name(outcome)), cells.apply(outcome).stream()).toList());
    }
    return rows;
  }

  private List<List<String>> sweepTable() {
    List<List<String>> rows = new ArrayList<>();
    rows.add(List.of("level", "factor", "value", "chance of any loss", "lost stripes"));
    for (Variation variation : result.sweep()) {
      Losses losses = variation.outcome().losses();
      rows.add(
          List.of(
              Levels.word(variation.outcome().level()),
              word(variation.factor()),
              Integer.toString(variation.value()),
              interval(losses.chance(), Units::chance),
              interval(losses.lostStripes(), Units::figure)));
    }
    return rows;
  }

  private List<List<String>> poolTable() {
    DrivePool.Census pool = result.pool();
    FieldModel model = study.conditions().drives().model();
    return List.of(
        List.of(
            "in four years", "with a bad chip", "with bad blocks", "their median", "their mean"),
        List.of(
            model.word() + " in the field",
            Units.chance(model.chipShare()),
            Units.chance(model.blockShare()),
            Integer.toString(model.medianBlocks()),
            Integer.toString(model.meanBlocks())),
        List.of(
            "pool of " + pool.drives(),
            Units.chance((double) pool.withBadChip() / pool.drives()),
            Units.chance((double) pool.withBadBlocks() / pool.drives()),
            Integer.toString(pool.medianBlocks()),
            Units.figure(pool.meanBlocks())));
  }

  private Plot timePlot() {
    double years = Units.inDays(study.conditions().mission()) / 365;
    Plot plot = new Plot("Arrays in which a loss has been found", "years", "% of the missions");
    for (Outcome outcome : result.outcomes()) {
      List<Double> chances = outcome.losses().chanceOverTime();
      plot.series(
          name(outcome),
          Levels.colour(outcome.level()),
          outcome.verticalParities() == 0 ? Style.LINE : Style.DOTS,
          IntStream.range(0, chances.size()).boxed().toList(),
          step -> years * (step + 1) / chances.size(),
          step -> 100 * chances.get(step));
    }
    return plot;
  }

  private Plot sweepPlot(Factor factor) {
    Plot plot = new Plot("By " + word(factor), word(factor), "chance of any loss").logarithmic();
    if (factor == Factor.SCRUB_HOURS || factor == Factor.REBUILD_HOURS) {
      plot.logarithmicX();
    } else {
      plot.wholeX();
    }
    for (Level level : result.outcomes().stream().map(Outcome::level).distinct().toList()) {
      plot.series(
          Levels.word(level),
          Levels.colour(level),
          Style.JOINED_DOTS,
          result.sweep().stream()
              .filter(each -> each.factor() == factor && each.outcome().level() == level)
              .toList(),
          Variation::value,
          each -> each.outcome().losses().chance().value());
    }
    return plot;
  }

  private static String interval(Estimate estimate, DoubleFunction<String> format) {
    return Double.isNaN(estimate.high())
        ? "none seen"
        : "%s [%s, %s]"
            .formatted(
                format.apply(estimate.value()),
                format.apply(estimate.low()),
                format.apply(estimate.high()));
  }

  private static String name(Outcome outcome) {
    int parities = outcome.verticalParities();
    return Levels.word(outcome.level()) + (parities == 0 ? "" : " + " + parities + " vertical");
  }

  private static String word(Factor factor) {
    return factor.name().toLowerCase(Locale.ROOT).replace('_', ' ');
  }
}
