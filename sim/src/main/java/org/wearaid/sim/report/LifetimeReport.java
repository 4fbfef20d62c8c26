package org.wearaid.sim.report;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import org.wearaid.array.Settings;
import org.wearaid.erasure.Level;
import org.wearaid.sim.lifetime.Demand;
import org.wearaid.sim.lifetime.Hardware;
import org.wearaid.sim.lifetime.Lifetime;
import org.wearaid.sim.lifetime.Lifetime.Curve;
import org.wearaid.sim.lifetime.Lifetime.Failure;
import org.wearaid.sim.lifetime.Lifetime.Point;
import org.wearaid.sim.lifetime.LifetimeExperiment;
import org.wearaid.sim.report.Plot.Style;
import org.wearaid.sim.trace.Trace;
import org.wearaid.sim.trace.TraceSummary;

/** Lays out a {@link LifetimeExperiment}. */
public final class LifetimeReport {
  private static final int BLACK = 5;

  private LifetimeReport() {}

  /** A row for each failure, under a row of headings. */
  public static List<List<String>> failures(Lifetime result) {
    List<List<String>> rows = new ArrayList<>();
    rows.add(List.of("slot", "drive", "died on day", "days after the last", "life used"));
    Failure last = null;
    for (Failure failure : result.failures()) {
      rows.add(
          List.of(
              Integer.toString(failure.slot()),
              failure.original() ? "original" : "replacement",
              Figures.fixed(failure.day(), 1),
              last == null ? "" : Figures.fixed(failure.day() - last.day(), 1),
              Figures.fixed(100 * failure.lifeUsed(), 1) + "%"));
      last = failure;
    }
    return rows;
  }

  /** What came of it, a sentence each. */
  public static List<String> findings(LifetimeExperiment experiment, Lifetime result) {
    List<String> lines = new ArrayList<>();
    Duration fsi = experiment.settings().fsi();
    Double delivered = result.deliveredFsiDays();
    if (delivered != null) {
      lines.add(
          "The first two failures were %s days apart, with %s."
              .formatted(
                  Figures.fixed(delivered, 1),
                  fsi == null ? "no interval set" : "an interval of " + days(fsi)));
    }
    Hardware hardware = experiment.hardware();
    if (hardware.level() == Level.MIRROR && hardware.memberCount() > 2) {
      lines.add("The interval lies between partners: slots 0 and 1, 2 and 3, and so on.");
    }
    lines.add(
        "Each byte written cost the members %s bytes, dummy writes apart, and their flash %s in all."
            .formatted(
                Figures.fixed(result.amplification(), 2),
                Figures.fixed(result.flashAmplification(), 2)));
    lines.add(
        "Dummy writes added %s%% to what the members were given."
            .formatted(Figures.fixed(100 * result.dummyRatio(), 1)));
    if (result.heldDays() > 0) {
      lines.add("Slowing held back " + Figures.fixed(result.heldDays(), 1) + " days of writes.");
    }
    if (result.warning() != null) {
      lines.add("The array warned " + result.warning() + ".");
    }
    for (double day : result.lossDays()) {
      lines.add("On day " + Figures.fixed(day, 1) + " too many members were dead to go on.");
    }
    if (result.lostPages() > 0) {
      lines.add("Reads that failed while the array still ran: " + result.lostPages() + ".");
    }
    TraceSummary trace = experiment.demand().trace();
    if (trace != null) {
      lines.addAll(TraceFindings.of(trace));
      lines.addAll(replay(trace, experiment.demand(), result));
    }
    return lines;
  }

  private static List<String> replay(TraceSummary trace, Demand demand, Lifetime result) {
    List<String> lines = new ArrayList<>();
    double writtenBytes = (double) trace.writes().pages() * Trace.PAGE_BYTES;
    lines.add(
        "Its writes and trims were repeated at %s a day%s; --write-rate sets the pace."
            .formatted(
                Figures.size(demand.bytesPerDay()),
                trace.seconds() > 0
                    ? ", where its own pace is "
                        + Figures.size(writtenBytes * 86_400 / trace.seconds())
                    : ""));
    if (trace.footprint().sizeBytes() > result.spanBytes()) {
      lines.add(
          "What it touches was folded into %s, half the volume; a larger --member-size folds less."
              .formatted(Figures.size((double) result.spanBytes())));
    }
    return lines;
  }

  private static String days(Duration time) {
    return Figures.fixed(time.toMillis() / 86_400_000.0, 1) + " days";
  }

  public static Report of(LifetimeExperiment experiment, Lifetime result) throws IOException {
    Report report = new Report("An array until its drives wear out");
    report.paragraph(
        "The real engine on emulated drives, in virtual time. A dead member of a parity array is"
            + " replaced at once; a mirror's is not. An array that is lost is made anew.");
    findings(experiment, result).forEach(report::paragraph);
    Plot dummies =
        new Plot("Dummy writes", "day", "% of the members' other writes")
            .series("planned", 0, Style.LINE, result.dummyRatios(), Point::day, p -> percent(p));
    Plot dates =
        new Plot("Failures", "day", "drives dead")
            .series(
                "a drive dies",
                0,
                Style.JOINED_DOTS,
                IntStream.rangeClosed(1, result.failures().size()).boxed().toList(),
                count -> result.failures().get(count - 1).day(),
                count -> count);
    return report
        .plot(wear(result))
        .plot(dates)
        .plot(dummies)
        .heading("Failures")
        .table(failures(result))
        .heading("Set-up")
        .fields(setUp(experiment));
  }

  private static double percent(Point point) {
    return 100 * point.value();
  }

  private static Plot wear(Lifetime result) {
    Plot plot = new Plot("Wear", "day", "life used, %");
    int number = 0;
    for (Curve curve : result.curves()) {
      String name = curve.original() ? "slot " + curve.slot() : "replacement " + ++number;
      plot.series(name, curve.slot(), Style.LINE, curve.points(), Point::day, p -> percent(p));
      if (!curve.original()) {
        plot.unlisted();
      }
    }
    return plot.series(
        "death", BLACK, Style.DOTS, result.failures(), Failure::day, f -> 100 * f.lifeUsed());
  }

  private static List<List<String>> setUp(LifetimeExperiment experiment) {
    Hardware hardware = experiment.hardware();
    Demand demand = experiment.demand();
    Settings settings = experiment.settings();
    Duration fsi = settings.fsi();
    String doubling =
        Double.isFinite(demand.doublingDay())
            ? ", doubled from day " + Figures.fixed(demand.doublingDay(), 0)
            : "";
    return List.of(
        List.of("level", word(hardware.level())),
        List.of(
            "members",
            hardware.memberCount() + " of " + Figures.size((double) hardware.memberBytes())),
        List.of("P/E cycles", Integer.toString(hardware.peCycles())),
        List.of("initial wear", initialWear(hardware)),
        List.of("wear told", hardware.wholePercents() ? "in whole percents" : "exactly"),
        List.of(
            "writes",
            (demand.trace() == null ? word(demand.order()) : "from the trace")
                + ", "
                + Figures.size(demand.bytesPerDay())
                + " a day"
                + doubling),
        List.of("fsi", fsi == null ? "off" : days(fsi)),
        List.of("fsi-control", word(settings.fsiControl())),
        List.of("dummy-pattern", word(settings.dummyPattern())),
        List.of("dummy-limit", Figures.percent(settings.dummyLimit())),
        List.of(
            "slowdown-limit",
            Double.isFinite(settings.slowdownLimit())
                ? Figures.fixed(settings.slowdownLimit(), 1)
                : "unlimited"),
        List.of("seed", Long.toString(experiment.seed())));
  }

  private static String initialWear(Hardware hardware) {
    List<String> shares = hardware.initialWear().stream().map(Figures::percent).toList();
    return shares.isEmpty() ? "none" : String.join(", ", shares);
  }

  private static String word(Enum<?> choice) {
    return choice.name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
