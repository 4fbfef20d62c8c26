package org.wearaid.model.loss;

import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;

/**
 * Runs missions on all cores. The seed alone decides the result, and gives the same drives to
 * scenarios that differ in level or repairs, so that these compare more sharply than their
 * intervals suggest.
 *
 * @param verticals each is tried on the same histories
 */
public record MonteCarlo(Scenario scenario, List<Vertical> verticals, int missions, long seed) {
  private static final int MOST_MISSIONS = 100_000_000;
  private static final int BATCH_MISSIONS = 32;
  private static final double MOST_BAD_PAGES = 2e6;

  public MonteCarlo {
    verticals = List.copyOf(verticals);
    if (missions < 2 || missions > MOST_MISSIONS) {
      throw new IllegalArgumentException("give from 2 to " + MOST_MISSIONS + " missions");
    }
    if (scenario.shape().members() * scenario.usage().badPages(scenario.missionHours())
        > MOST_BAD_PAGES) {
      throw new IllegalArgumentException(
          "a mission would have millions of bad pages; give a lower page error rate");
    }
  }

  /**
   * Returns the losses with each of the verticals.
   *
   * @param done hears, on any thread, of each number of missions that have ended
   */
  public List<Losses> run(IntConsumer done) {
    List<Tally> tallies = verticals.stream().map(_ -> new Tally(scenario.missionHours())).toList();
    long firstSeed = new SplittableRandom(seed).nextLong();
    IntStream.range(0, Math.ceilDiv(missions, BATCH_MISSIONS))
        .parallel()
        .forEach(
            batch -> {
              int count = Math.min(BATCH_MISSIONS, missions - batch * BATCH_MISSIONS);
              run(count, new SplittableRandom(firstSeed + batch), tallies);
              done.accept(count);
            });
    return tallies.stream().map(Tally::result).toList();
  }

  private void run(int count, SplittableRandom seeds, List<Tally> tallies) {
    List<Judge> judges = verticals.stream().map(each -> new Judge(scenario.shape(), each)).toList();
    for (int mission = 0; mission < count; mission++) {
      List<Damage> damages = new Mission(scenario, judges, seeds.split()).run();
      for (int i = 0; i < damages.size(); i++) {
        tallies.get(i).add(damages.get(i));
      }
    }
  }
}
