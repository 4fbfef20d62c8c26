package org.wearaid.sim.report;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.wearaid.emu.spec.Retention;
import org.wearaid.emu.spec.Separation;
import org.wearaid.model.amplification.Skew;
import org.wearaid.sim.experiment.RetentionExperiment;
import org.wearaid.sim.experiment.RetentionExperiment.Curve;
import org.wearaid.sim.experiment.RetentionExperiment.Point;
import org.wearaid.sim.experiment.RetentionExperiment.Setup;
import org.wearaid.sim.report.Plot.Style;

/** Lays out a {@link RetentionExperiment} like the paper's Figures 9 to 13. */
public final class RetentionReport {
  private static final String CYCLES = "P/E cycles";
  private static final String AMPLIFICATION = "write amplification";

  private RetentionReport() {}

  /** A row for each curve, under a row of headings. */
  public static List<List<String>> summary(List<Curve> curves) {
    List<List<String>> rows = new ArrayList<>();
    rows.add(
        List.of(
            "workload",
            "writes/day",
            "retention",
            "separation",
            "WA at 1K",
            "WA at 10K",
            "analysis",
            "worst gap",
            "lost pages",
            "unreadable"));
    for (Curve curve : curves) {
      Setup setup = curve.setup();
      rows.add(
          List.of(
              name(setup.skew()),
              Figures.percent(setup.writesPerDay()),
              setup.retention().name().toLowerCase(Locale.ROOT),
              setup.separation().name().toLowerCase(Locale.ROOT),
              Figures.fixed(curve.points().getFirst().simulated(), 2),
              Figures.fixed(curve.points().getLast().simulated(), 2),
              Figures.fixed(curve.points().getLast().analysis(), 2),
              Figures.worstGap(curve.points(), Point::simulated, Point::analysis),
              Long.toString(curve.lostPages()),
              Long.toString(curve.unreadablePages())));
    }
    return rows;
  }

  public static Report of(RetentionExperiment experiment, List<Curve> curves) throws IOException {
    Report report =
        new Report("Scrubbing and incremental redundancy")
            .paragraph(
                ("After Park et al., Incremental Redundancy to Reduce Data Retention Errors in"
                        + " Flash-based SSDs. Dots are pages that the emulator's translation layer"
                        + " really wrote; lines are the paper's formulas. The drive has %s MiB, 25%%"
                        + " over-provisioning and FIFO cleaning. Parities a block: %s. Seed: %s.")
                    .formatted(
                        experiment.sizeBytes() >> 20, experiment.parities(), experiment.seed()));
    int figure = 9;
    for (Skew skew : RetentionExperiment.WORKLOADS) {
      report.heading("Figure " + figure++ + ": " + name(skew));
      for (Curve scrub : curves) {
        Setup setup = scrub.setup();
        if (setup.skew().equals(skew) && setup.retention() == Retention.SCRUB && !isFixed(scrub)) {
          Plot plot = new Plot(rate(setup), CYCLES, AMPLIFICATION);
          add(plot, "scrub", 0, scrub);
          add(
              plot,
              "incremental",
              1,
              twin(curves, setup, Retention.INCREMENTAL, setup.separation()));
          report.plot(plot);
        }
      }
    }
    addTuning(report.heading("Figure 12: tuning with scrubbing"), curves, Retention.SCRUB);
    addTuning(
        report.heading("Figure 13: tuning with incremental redundancy"),
        curves,
        Retention.INCREMENTAL);
    return report
        .heading("All curves")
        .paragraph(
            "WA is the simulated write amplification at 1,000 and 10,000 cycles, and 'analysis'"
                + " the formula at 10,000. The worst gap between the two is over the whole curve. Lost"
                + " pages could not be moved; unreadable ones failed in a final read of every page.")
        .table(summary(curves));
  }

  private static void addTuning(Report report, List<Curve> curves, Retention retention)
      throws IOException {
    for (Curve fixed : curves) {
      Setup setup = fixed.setup();
      if (isFixed(fixed) && setup.retention() == retention) {
        Curve tuned = twin(curves, setup, retention, Separation.TUNED);
        Plot cost = new Plot(rate(setup), CYCLES, AMPLIFICATION);
        add(cost, "fixed", 0, fixed);
        add(cost, "tuned", 1, tuned);
        Plot shares = new Plot("Over-provisioning in use", CYCLES, "share");
        shares.series(
            "hot, fixed", 0, Style.JOINED_DOTS, fixed.points(), Point::peCycles, Point::hotShare);
        shares.series(
            "hot, tuned", 1, Style.JOINED_DOTS, tuned.points(), Point::peCycles, Point::hotShare);
        shares.series(
            "cold, tuned", 2, Style.JOINED_DOTS, tuned.points(), Point::peCycles, Point::coldShare);
        report.paragraph(name(setup.skew()) + ", " + rate(setup)).plot(cost).plot(shares);
      }
    }
  }

  private static void add(Plot plot, String name, int colour, Curve curve) {
    List<Point> points = curve.points();
    plot.series(name, colour, Style.DOTS, points, Point::peCycles, Point::simulated);
    plot.series(name + ", analysis", colour, Style.LINE, points, Point::peCycles, Point::analysis);
  }

  private static Curve twin(
      List<Curve> curves, Setup setup, Retention retention, Separation separation) {
    Setup wanted = new Setup(setup.skew(), setup.writesPerDay(), retention, separation);
    return curves.stream().filter(curve -> curve.setup().equals(wanted)).findFirst().orElseThrow();
  }

  private static boolean isFixed(Curve curve) {
    return curve.setup().separation() == Separation.FIXED;
  }

  private static String rate(Setup setup) {
    return Figures.percent(setup.writesPerDay()) + " of the drive written a day";
  }

  private static String name(Skew skew) {
    return skew.equals(Skew.UNIFORM)
        ? "uniform"
        : Figures.percent(skew.hotWrites()) + " on " + Figures.percent(skew.hotData());
  }
}
