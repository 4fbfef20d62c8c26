package org.wearaid.sim.experiment;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.wearaid.model.amplification.WriteBackCost;

/**
 * What writing corrected pages back costs, and what a threshold saves: Moon, Tables 2.2 and 2.4.
 */
public record TeccExperiment(long seed) {
  private static final int TABLE_CYCLES_PER_COLUMN = 5000;

  /** Table 2.2 as published, for 1, 3, 5, 7 and 9 reads a write. */
  private static final double[][] PUBLISHED_AMPLIFICATION = {
    {1.0302, 1.0839, 1.2125, 1.4430, 1.7011, 1.8738},
    {1.0308, 1.0889, 1.2475, 1.6287, 2.3165, 3.0930},
    {1.0309, 1.0899, 1.2560, 1.6862, 2.5968, 3.9032},
    {1.0310, 1.0904, 1.2598, 1.7142, 2.7571, 4.4806},
    {1.0310, 1.0906, 1.2619, 1.7308, 2.8609, 4.9130}
  };

  // Table 2.4 as published.
  private static final int[] THRESHOLD_BITS = {0, 6, 18, 30, 42, 54};
  private static final double[] PUBLISHED_MTTDL = {0.496, 0.614, 0.671, 0.694, 0.702, 0.696};

  private static final int LIFE_READS_PER_WRITE = 3;
  private static final int LIFE_CYCLES_PER_STEP = 1000;
  private static final double SURVIVORS_LEFT = 1e-3;

  /**
   * One cell of Table 2.2: write amplification at threshold 0.
   *
   * @param analysis the dissertation's formula at the fitted error rate
   * @param simulated with {@link TeccScenario#PAPER}; the last two are the other scenarios
   */
  public record Cell(
      int readsPerWrite,
      int peCycles,
      double published,
      double analysis,
      double simulated,
      double overwritten,
      double unfitted) {}

  /**
   * A page's life under one threshold.
   *
   * @param hostWrites the mean host writes to a page before it is lost
   * @param amplification flash writes for each of them, over that life
   * @param gain the life over that at threshold 0
   * @param publishedGain the same from Table 2.4
   */
  public record Life(
      TeccScenario scenario,
      int thresholdBits,
      double hostWrites,
      double amplification,
      double gain,
      double publishedGain) {}

  public record Result(List<Cell> table, List<Life> lives) {}

  record Span(double hostWrites, double cycles) {}

  public Result run(Progress progress) throws IOException {
    List<TeccScenario> scenarios = List.of(TeccScenario.PAPER, TeccScenario.OVERWRITTEN);
    int steps = PUBLISHED_AMPLIFICATION.length + scenarios.size() * THRESHOLD_BITS.length;
    List<Cell> table = new ArrayList<>();
    for (int row = 0; row < PUBLISHED_AMPLIFICATION.length; row++) {
      progress.at(row, steps);
      table.addAll(tableRow(row));
    }
    List<Life> lives = new ArrayList<>();
    for (TeccScenario scenario : scenarios) {
      double eagerWrites = 0;
      for (int i = 0; i < THRESHOLD_BITS.length; i++) {
        Span span = life(scenario, THRESHOLD_BITS[i]);
        eagerWrites = i == 0 ? span.hostWrites() : eagerWrites;
        lives.add(
            new Life(
                scenario,
                THRESHOLD_BITS[i],
                span.hostWrites(),
                span.cycles() / span.hostWrites(),
                span.hostWrites() / eagerWrites,
                PUBLISHED_MTTDL[i] / PUBLISHED_MTTDL[0]));
        progress.at(PUBLISHED_AMPLIFICATION.length + lives.size(), steps);
      }
    }
    return new Result(table, lives);
  }

  List<Cell> tableRow(int row) throws IOException {
    int reads = 2 * row + 1;
    List<Cell> cells = new ArrayList<>();
    for (double published : PUBLISHED_AMPLIFICATION[row]) {
      int cycles = (cells.size() + 1) * TABLE_CYCLES_PER_COLUMN;
      double errorsPerWrite =
          TeccTrial.ECC.codewordBits()
              * TeccScenario.PAPER.errors().bitErrorRate(cycles, TeccScenario.intervalDays(), 0);
      cells.add(
          new Cell(
              reads,
              cycles,
              published,
              new WriteBackCost(reads, errorsPerWrite).whenOnlyReadsClear(),
              eager(TeccScenario.PAPER, cycles, reads),
              eager(TeccScenario.OVERWRITTEN, cycles, reads),
              eager(TeccScenario.UNFITTED, cycles, reads)));
    }
    return cells;
  }

  private double eager(TeccScenario scenario, int cycles, int reads) throws IOException {
    return new TeccTrial(scenario, cycles, reads, 0).run(1024, 24, seed).amplification();
  }

  /** Eq. 2.3, with the amplification and the chance of loss measured at each step of wear. */
  Span life(TeccScenario scenario, int thresholdBits) throws IOException {
    double hostWrites = 0;
    double cycles = 0;
    double surviving = 1;
    for (int step = 0; surviving > SURVIVORS_LEFT; step++) {
      int middle = step * LIFE_CYCLES_PER_STEP + LIFE_CYCLES_PER_STEP / 2;
      TeccTrial.Outcome seen =
          new TeccTrial(scenario, middle, LIFE_READS_PER_WRITE, thresholdBits)
              .run(256, 80, seed + step);
      double writes = LIFE_CYCLES_PER_STEP / seen.amplification();
      double hazard = seen.lossRate() * writes;
      double lived = surviving * (hazard == 0 ? 1 : -Math.expm1(-hazard) / hazard);
      hostWrites += lived * writes;
      cycles += lived * LIFE_CYCLES_PER_STEP;
      surviving *= Math.exp(-hazard);
    }
    return new Span(hostWrites, cycles);
  }
}
