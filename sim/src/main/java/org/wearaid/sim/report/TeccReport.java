package org.wearaid.sim.report;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.function.ToDoubleFunction;
import org.wearaid.sim.experiment.TeccExperiment;
import org.wearaid.sim.experiment.TeccExperiment.Cell;
import org.wearaid.sim.experiment.TeccExperiment.Life;
import org.wearaid.sim.experiment.TeccExperiment.Result;
import org.wearaid.sim.experiment.TeccScenario;
import org.wearaid.sim.report.Plot.Style;

/** Lays out a {@link TeccExperiment} beside the dissertation's Tables 2.2 and 2.4. */
public final class TeccReport {
  /** What a reader must know before trusting the table. */
  public static final String CAVEAT =
      "'paper' follows the dissertation's chain, in which host writes clear no errors; its error"
          + " rate has one constant fitted to the table ("
          + TeccScenario.FITTED_EXPOSURE
          + " of Table 2.1's read disturb rate between two writes). In 'overwritten' the host"
          + " writes the pages that it reads. 'unfitted' takes Table 2.1 as the emulator does.";

  private static final String THRESHOLD = "threshold, in bits of 61";

  private TeccReport() {}

  /** Table 2.2, between a row of headings and one of the largest gaps. */
  public static List<List<String>> table(Result result) {
    List<ToDoubleFunction<Cell>> columns =
        List.of(
            Cell::published, Cell::analysis, Cell::simulated, Cell::overwritten, Cell::unfitted);
    List<List<String>> rows = new ArrayList<>();
    rows.add(
        List.of(
            "read:write",
            "P/E cycles",
            "published",
            "analysis",
            "paper",
            "overwritten",
            "unfitted"));
    for (Cell cell : result.table()) {
      List<String> row = new ArrayList<>();
      row.add(cell.readsPerWrite() + ":1");
      row.add(Integer.toString(cell.peCycles()));
      columns.forEach(column -> row.add(Figures.fixed(column.applyAsDouble(cell), 4)));
      rows.add(row);
    }
    List<String> gaps = new ArrayList<>(List.of("worst gap", "", ""));
    for (ToDoubleFunction<Cell> column : columns.subList(1, columns.size())) {
      gaps.add(Figures.worstGap(result.table(), column, Cell::published));
    }
    rows.add(gaps);
    return rows;
  }

  /** A row for each scenario and threshold, under a row of headings. */
  public static List<List<String>> lives(Result result) {
    List<List<String>> rows = new ArrayList<>();
    rows.add(List.of("scenario", "threshold", "WA over life", "host writes", "gain", "published"));
    for (Life life : result.lives()) {
      rows.add(
          List.of(
              name(life.scenario()),
              life.thresholdBits() + " bits",
              Figures.fixed(life.amplification(), 3),
              Figures.fixed(life.hostWrites(), 0),
              Figures.fixed(life.gain(), 3),
              Figures.fixed(life.publishedGain(), 3)));
    }
    return rows;
  }

  public static Report of(TeccExperiment experiment, Result result) throws IOException {
    Plot eager =
        new Plot(
            "By read:write; dots simulated, lines published", "P/E cycles", "write amplification");
    for (int reads : result.table().stream().map(Cell::readsPerWrite).distinct().toList()) {
      List<Cell> row = result.table().stream().filter(c -> c.readsPerWrite() == reads).toList();
      eager.series(reads + ":1", reads / 2, Style.DOTS, row, Cell::peCycles, Cell::simulated);
      eager
          .series(reads + ":1 table", reads / 2, Style.LINE, row, Cell::peCycles, Cell::published)
          .unlisted();
    }
    Plot cost = new Plot("Write amplification", THRESHOLD, "mean over a page's life");
    Plot gain = new Plot("Life", THRESHOLD, "life over that at threshold 0");
    int colour = 0;
    for (TeccScenario scenario : List.of(TeccScenario.PAPER, TeccScenario.OVERWRITTEN)) {
      List<Life> lives = result.lives().stream().filter(l -> l.scenario() == scenario).toList();
      String name = name(scenario);
      cost.series(name, colour, Style.JOINED_DOTS, lives, Life::thresholdBits, Life::amplification);
      gain.series(name, colour++, Style.JOINED_DOTS, lives, Life::thresholdBits, Life::gain);
    }
    gain.series(
        "Table 2.4", 5, Style.LINE, result.lives(), Life::thresholdBits, Life::publishedGain);
    return new Report("Threshold-based ECC")
        .paragraph(
            "After chapter 2 of Sangwhan Moon's dissertation, Reliability of SSD Storage Systems, on"
                + " the emulator's translation layer. Seed: "
                + experiment.seed()
                + ".")
        .paragraph(CAVEAT)
        .heading("Write amplification and life against the threshold")
        .paragraph("Three reads a write. Life is the mean host writes to a page before it is lost.")
        .paragraph(peaks(result))
        .plot(cost)
        .plot(gain)
        .table(lives(result))
        .heading("Table 2.2: write amplification at threshold 0")
        .plot(eager)
        .table(table(result));
  }

  private static String peaks(Result result) {
    List<Life> lives =
        result.lives().stream().filter(life -> life.scenario() == TeccScenario.PAPER).toList();
    int ours = peakBits(lives, Life::gain);
    int published = peakBits(lives, Life::publishedGain);
    return "In 'paper' life is longest at %s bits, and in Table 2.4 at %s%s."
        .formatted(ours, published, ours == published ? "" : ": that peak does not reproduce");
  }

  private static int peakBits(List<Life> lives, ToDoubleFunction<Life> gain) {
    return lives.stream().max(Comparator.comparingDouble(gain)).map(Life::thresholdBits).orElse(0);
  }

  private static String name(TeccScenario scenario) {
    return scenario.name().toLowerCase(Locale.ROOT);
  }
}
