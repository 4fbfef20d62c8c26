package org.wearaid.sim.tier;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.wearaid.array.tier.admit.AdmitPolicy;
import org.wearaid.array.tier.admit.Thresholds;
import org.wearaid.model.tier.MixedArray;
import org.wearaid.model.tier.Tier;
import org.wearaid.sim.experiment.Progress;
import org.wearaid.sim.tier.Outcome.Moment;
import org.wearaid.sim.trace.Trace;
import org.wearaid.sim.trace.TraceSummary;

class TierExperimentTest {
  private static final int CACHE_PAGES = 2000;
  private static final int PHASE_REQUESTS = 40_000;
  private static final Choice LRU = new Choice(AdmitPolicy.LRU, null);
  private static final Choice SPLIT = new Choice(AdmitPolicy.SPLIT, null);

  private final SplittableRandom random = new SplittableRandom(1);
  private final StringBuilder log = new StringBuilder();

  @TempDir Path folder;

  private void request(boolean write, long page) {
    log.append(write ? "/a write " : "/a read ").append(page * 4096).append(" 4096\n");
  }

  private void phase(IntConsumer step) {
    IntStream.range(0, PHASE_REQUESTS).forEach(step);
  }

  private TierExperiment experiment() throws IOException {
    Trace trace = Trace.open(Files.writeString(folder.resolve("t"), log), null);
    double cacheBytes = CACHE_PAGES * 4096.0;
    MixedArray array =
        new MixedArray(
            new Tier(cacheBytes, 100_000, 0, 1, 0.04, 0.2),
            new Tier(100 * cacheBytes, 10_000, 0, 1, 0.2, 1));
    return new TierExperiment(TraceSummary.of(trace), array, 0.4, 1);
  }

  /** Reads of a working set that moves on, beside writes to a few pages. */
  private void reread(int step) {
    boolean write = step % 2 == 0;
    request(write, write ? random.nextInt(100) : 1000 + step / 20 + random.nextInt(400));
  }

  /** Reads and a few writes, none of which comes again. */
  private void scatter(int step) {
    request(step % 10 == 0, random.nextLong(1L << 30));
  }

  @Test
  void bothThresholdsFollowThePhases() throws IOException {
    phase(this::reread);
    phase(this::scatter);
    phase(this::reread);
    phase(this::reread);
    List<Moment> moments = experiment().run(List.of(SPLIT), Progress.IGNORED).getFirst().moments();
    assertThat(atEndOf(moments, 1).read()).isGreaterThan(0.7);
    assertThat(atEndOf(moments, 1).write()).isGreaterThan(0.7);
    assertThat(atEndOf(moments, 2).read()).isLessThan(0.1);
    assertThat(atEndOf(moments, 2).write()).isLessThan(0.1);
    assertThat(atEndOf(moments, 4).read()).isGreaterThan(0.7);
    assertThat(atEndOf(moments, 4).write()).isGreaterThan(0.7);
  }

  /** The mean over the last quarter of a phase, which is counted from 1. */
  private static Thresholds atEndOf(List<Moment> moments, int phase) {
    List<Thresholds> last =
        moments.stream()
            .filter(at -> Math.ceilDiv(4 * at.requests(), PHASE_REQUESTS) == 4L * phase)
            .map(Moment::thresholds)
            .toList();
    return new Thresholds(
        last.stream().mapToDouble(Thresholds::read).average().orElseThrow(),
        last.stream().mapToDouble(Thresholds::write).average().orElseThrow());
  }

  @Test
  void splitLosesLittleWhereTheWorkingSetKeepsJumping() throws IOException {
    for (int step = 0; step < 3 * PHASE_REQUESTS; step++) {
      request(random.nextDouble() < 0.3, step / 9000 * 1500L + random.nextInt(1200));
    }
    List<Outcome> outcomes = experiment().run(List.of(LRU, SPLIT), Progress.IGNORED);
    assertThat(outcomes.getLast().gainOver(outcomes.getFirst())).isGreaterThan(0.95);
  }

  @Test
  void anOutcomeDependsOnTheSeedAndNotOnTheOtherPolicies() throws IOException {
    IntStream.range(0, 5001).forEach(this::scatter);
    TierExperiment experiment = experiment();
    Outcome alone = experiment.run(List.of(SPLIT), Progress.IGNORED).getFirst();
    Choice other = new Choice(AdmitPolicy.PROBABILITY, null);
    assertThat(experiment.run(List.of(other, SPLIT), Progress.IGNORED)).endsWith(alone);
    assertThat(alone.moments()).hasSizeBetween(100, 200);
    assertThat(alone.moments().getLast().requests()).isEqualTo(5001);
    TierExperiment reseeded = new TierExperiment(experiment.summary(), experiment.array(), 0.4, 2);
    assertThat(reseeded.run(List.of(SPLIT), Progress.IGNORED)).doesNotContain(alone);
  }

  @Test
  void aTraceThatChangesBetweenThePassesIsReported() throws IOException {
    phase(this::scatter);
    TierExperiment experiment = experiment();
    Files.writeString(folder.resolve("t"), log.substring(0, log.indexOf("\n", 300_000)));
    assertThatIOException()
        .isThrownBy(() -> experiment.run(List.of(LRU), Progress.IGNORED))
        .withMessageContaining("changed while it was read");
  }

  @Test
  void aTrimmedPageLeavesTheCache() throws IOException {
    log.append("/a write 0 8192\n/a trim 0 4096\n/a read 0 8192\n");
    assertThat(experiment().run(List.of(LRU), Progress.IGNORED).getFirst().readHitRate())
        .isEqualTo(0.5);
  }
}
