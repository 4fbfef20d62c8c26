package org.wearaid.array.tier.admit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import java.util.SplittableRandom;
import java.util.function.IntConsumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.wearaid.model.tier.MixedArray;
import org.wearaid.model.tier.Tier;
import org.wearaid.model.tier.TierLoad;

class AdmissionTest {
  private static final int PAGES = 2048;
  private static final double PAGE = 4096;
  private static final long FAR = 1L << 40;
  private static final Tier SLC = new Tier(PAGES * PAGE, 100_000, 0, 1, 0.04, 0.2);
  private static final Tier MLC = new Tier(20 * PAGES * PAGE, 10_000, 0, 1, 0.2, 1);
  private static final MixedArray ARRAY = new MixedArray(SLC, MLC);

  private SplittableRandom random;
  private PageCache cache;
  private Admission admission;

  private void start(Admission fresh) {
    random = new SplittableRandom(1);
    cache = new PageCache(PAGES);
    admission = fresh;
  }

  private void fix(AdmitPolicy policy, double read, double write) {
    start(Admission.fixed(policy, PAGES, new Thresholds(read, write), new SplittableRandom(2)));
  }

  private void adapt(AdmitPolicy policy, double targetMillis) {
    start(Admission.adaptive(policy, PAGES, ARRAY, targetMillis, new SplittableRandom(2)));
  }

  private void serve(boolean write, long page, int count) {
    cache.serve(admission, write, page, count, count * 4096L);
  }

  private void repeat(int turns, IntConsumer step) {
    for (int i = 0; i < turns * PAGES; i++) {
      step.accept(i);
    }
  }

  /** Reads that never come again, beside writes to a few pages. */
  private void scan(int step) {
    serve(false, FAR + random.nextLong(FAR), 1);
    if (step % 10 == 0) {
      serve(true, random.nextInt(100), 1);
    }
  }

  /** Reads of a working set that fits and moves on, beside writes to a few pages. */
  private void reread(int step) {
    serve(step % 3 == 0, step % 3 == 0 ? random.nextInt(100) : step / 30 + random.nextInt(500), 1);
  }

  private TierLoad pages() {
    return admission.load().times(1 / PAGE);
  }

  @Test
  void lruCountsEveryPath() {
    fix(AdmitPolicy.LRU, 0, 0);
    serve(false, 0, 3);
    serve(true, 2, 2);
    serve(true, 3, 1);
    serve(false, 0, 4);
    cache.trim(0, 1);
    serve(false, 0, 1);
    assertThat(pages()).isEqualTo(new TierLoad(4, 4, 4, 3, 0, 2));
  }

  @Test
  void sizeAdmitsUpToItsThresholdAndLargeWritesStillHit() {
    fix(AdmitPolicy.SIZE, 8192, 8192);
    serve(true, 0, 2);
    serve(true, 0, 3);
    serve(false, 10, 3);
    assertThat(pages()).isEqualTo(new TierLoad(0, 3, 0, 4, 1, 2));
  }

  @Test
  void hotnessAdmitsWhatItsShadowRemembers() {
    fix(AdmitPolicy.HOTNESS, 2, 2);
    admission.request(false, 7, 1, 512);
    assertThat(new boolean[] {admission.miss(7), admission.miss(7), admission.miss(7)})
        .containsExactly(false, false, true);
    for (int round = 0; round < 4; round++) {
      serve(false, 100, PAGES + 1);
    }
    assertThat(pages().fills()).isEqualTo(1);
  }

  @Test
  void splitDrawsForReadsAndWritesApart() {
    fix(AdmitPolicy.SPLIT, 0.1, 0.7);
    repeat(5, step -> serve(step % 2 == 0, step, 1));
    assertThat(pages().fills() / pages().reads()).isCloseTo(0.1, within(0.02));
    assertThat(pages().cachedWrites() / pages().writes()).isCloseTo(0.7, within(0.02));
    assertThatIllegalArgumentException().isThrownBy(() -> fix(AdmitPolicy.SPLIT, 0.5, 2));
  }

  @Test
  void theReadThresholdFollowsThePhases() {
    adapt(AdmitPolicy.SPLIT, 0.4);
    repeat(40, this::reread);
    assertThat(admission.thresholds().read()).isGreaterThanOrEqualTo(0.5);
    repeat(4, this::scan);
    assertThat(admission.thresholds().read()).isLessThanOrEqualTo(0.03);
    repeat(40, this::reread);
    assertThat(admission.thresholds().read()).isGreaterThanOrEqualTo(0.5);
  }

  @Test
  void splitLosesLittleWhereLruIsBest() {
    fix(AdmitPolicy.LRU, 1, 1);
    repeat(40, this::reread);
    double lru = ARRAY.latencyOverLife(admission.load());
    adapt(AdmitPolicy.SPLIT, 0.4);
    repeat(40, this::reread);
    assertThat(ARRAY.latencyOverLife(admission.load())).isLessThan(1.05 * lru);
  }

  @ParameterizedTest
  @EnumSource(names = {"PROBABILITY", "SIZE", "HOTNESS", "SPLIT"})
  void theMeanStaysWithinTheTargetThoughBypassingWouldPay(AdmitPolicy policy) {
    adapt(policy, 0.3);
    admission.measured(new MixedArray(new Tier(PAGES * PAGE, 100, 0, 1, 0.04, 0.2), MLC));
    double worst = 0;
    for (int step = 0; step < 4 * PAGES; step++) {
      serve(step % 4 == 0, random.nextLong(FAR), 2);
      worst = Math.max(worst, ARRAY.latencyMillis(admission.load()));
    }
    assertThat(worst).isBetween(0.25, 0.3);
  }

  @Test
  void aTargetOutOfReachMakesItLru() {
    adapt(AdmitPolicy.SPLIT, 0.05);
    repeat(4, this::scan);
    assertThat(admission.thresholds()).isEqualTo(Thresholds.both(1));
    assertThat(pages().fills()).isEqualTo(pages().readMisses());
  }

  @Test
  void measuredWearAmplificationAndLatencyMoveTheWrites() {
    assertThat(cachedShareOfWrites(SLC, MLC)).isGreaterThan(0.9);
    assertThat(cachedShareOfWrites(new Tier(PAGES * PAGE, 100_000, 0.95, 1, 0.04, 0.2), MLC))
        .isLessThan(0.3);
    assertThat(cachedShareOfWrites(new Tier(PAGES * PAGE, 100_000, 0, 20, 0.04, 0.2), MLC))
        .isLessThan(0.3);
    assertThat(cachedShareOfWrites(new Tier(PAGES * PAGE, 100_000, 0, 1, 0.04, 1), MLC))
        .isBetween(0.3, 0.7);
  }

  private double cachedShareOfWrites(Tier fast, Tier slow) {
    adapt(AdmitPolicy.SPLIT, 5);
    admission.measured(new MixedArray(fast, slow));
    repeat(10, _ -> serve(true, random.nextLong(FAR), 1));
    TierLoad settling = pages();
    repeat(5, _ -> serve(true, random.nextLong(FAR), 1));
    TierLoad settled = pages().plus(-1, settling);
    return settled.cachedWrites() / settled.writes();
  }

  @Test
  void aWriteThroughCacheGainsNothingByWritesThatAreNeverRead() {
    adapt(AdmitPolicy.SPLIT, 5);
    admission.writesThrough(true);
    repeat(5, _ -> serve(true, random.nextLong(FAR), 1));
    assertThat(admission.thresholds().write()).isLessThanOrEqualTo(0.5);
  }

  @Test
  void savedThresholdsHoldUntilTheSamplesAreWarm() {
    adapt(AdmitPolicy.SPLIT, 0.4);
    Thresholds saved = new Thresholds(0.9, 0.6);
    admission.resume(saved);
    serve(false, 0, PAGES / 2);
    serve(false, PAGES, 1);
    assertThat(admission.thresholds()).isEqualTo(saved);
    repeat(2, this::scan);
    assertThat(admission.thresholds().read()).isLessThanOrEqualTo(0.03);
  }
}
