package org.wearaid.array;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.wearaid.array.WearReport.State;
import org.wearaid.array.format.Geometry;
import org.wearaid.block.Completion;
import org.wearaid.erasure.Level;
import org.wearaid.model.wear.DummyPattern;
import org.wearaid.model.wear.FlashType;
import org.wearaid.model.wear.WearReading;
import org.wearaid.model.wear.WearSource;

/** The drives here wear by the pages written to them, and a day passes in each second. */
class WearTest {
  private static final Geometry GEOMETRY = new Geometry(128, 24, 48, 16);
  private static final double RATED_PAGES = 100_000;
  private static final int PAGES_A_DAY = 100;
  private static final Duration FSI = Duration.ofDays(30);
  private static final Settings WARPED = Settings.DEFAULT.withFsi(FSI);

  private final World world = new World(1);
  private final Map<String, Double> addedWear = new HashMap<>();
  private Rig rig;
  private double step;
  private boolean answers = true;
  private boolean writing;
  private int nextPage;

  private void open(Level level, Settings settings, double... wear) throws IOException {
    rig = new Rig(world, level, wear.length, GEOMETRY);
    for (int slot = 0; slot < wear.length; slot++) {
      addedWear.put("drive" + slot, wear[slot]);
    }
    world.gauge = this::reading;
    rig.settings = settings;
    rig.create(0.6);
    rig.open();
  }

  private double life(int drive) {
    return addedWear.getOrDefault("drive" + drive, 0.0)
        + rig.drives.get(drive).pagesWritten / RATED_PAGES;
  }

  private WearReading reading(String path) {
    double life = life(Integer.parseInt(path.substring("drive".length())));
    return !answers
        ? null
        : new WearReading(
            WearSource.SMART,
            step == 0 ? life : Math.floor(life / step) * step,
            step,
            world.epochMillis(),
            FlashType.ASSUMED,
            world.nanoTime() / 1_000_000 * 86_400);
  }

  /** Tries to write at a steady rate, and returns the share of it that the array took. */
  private double work(int days) {
    byte[] data = Rig.noise(1, PAGES_A_DAY / 10 * Rig.PAGE);
    int started = 0;
    for (int tenth = 0; tenth < 10 * days; tenth++) {
      if (!writing) {
        writing = true;
        started++;
        nextPage = (nextPage + PAGES_A_DAY / 10) % 500;
        Completion done =
            failure -> {
              assertThat(failure).isNull();
              writing = false;
            };
        rig.volume.write((long) nextPage * Rig.PAGE, MemorySegment.ofArray(data), done);
      }
      world.runFor(100);
    }
    return started / (10.0 * days);
  }

  private WearReport.Member member(int index) {
    return rig.volume.wear().members().get(index);
  }

  private WearReport.Separation separation() {
    return rig.volume.wear().separation();
  }

  private void kill(int slot) throws IOException {
    rig.drives.get(slot).dead = true;
    rig.store(0, Rig.PAGE);
  }

  @Test
  void wearIsUnknownUntilAnEnduranceLetsItBeCounted() throws IOException {
    answers = false;
    open(Level.MIRROR, WARPED, 0, 0);
    work(5);
    assertThat(member(0))
        .isEqualTo(new WearReport.Member("drive0", null, null, null, null, 0, null));
    assertThat(separation().state()).isEqualTo(State.UNKNOWN);
    assertThat(separation().advice()).contains("set endurance");

    rig.volume.configure(settings -> settings.withEnduranceBytes(1L << 40));
    long bytes = rig.volume.status().members().getFirst().bytesWritten();
    assertThat(member(0).source()).isEqualTo(WearSource.COUNTED);
    assertThat(member(0).lifeUsed()).isPositive().isEqualTo((double) bytes / (1L << 40));
    assertThat(separation().state()).isEqualTo(State.WIDENING);
  }

  @Test
  void interpolationAndProjectionOutlastARestartWithoutTheGauge() throws IOException {
    step = 0.01;
    open(Level.MIRROR, Settings.DEFAULT, 0.404, 0.404);
    int days = 0;
    for (; days < 30 || Math.abs(life(0) % step - step / 2) > step / 5; days++) {
      work(1);
    }
    double lifeADay = (life(0) - 0.404) / days;
    rig.close();
    answers = false;
    world.runFor(7000);
    rig.open(rig.without(), OpenMode.READ_ONLY);

    assertThat(life(0) % 0.01).isBetween(0.002, 0.009);
    assertThat(member(0).source()).isEqualTo(WearSource.SMART);
    assertThat(member(0).lifeUsed()).isCloseTo(life(0), within(0.001));
    assertThat(member(0).readingAge()).isBetween(Duration.ofSeconds(7), Duration.ofSeconds(9));
    assertThat((double) member(0).timeLeft().toDays())
        .isCloseTo((1 - life(0)) / lifeADay, withinPercentage(15));
    assertThat(separation().state()).isEqualTo(State.OFF);
    assertThat(separation().projected()).isLessThan(FSI);
  }

  @ParameterizedTest
  @EnumSource
  void dummyWritesAgeOneDriveOfEachPairAndTouchOnlyItsScratchExtent(DummyPattern pattern)
      throws IOException {
    open(Level.MIRROR, WARPED.withDummyPattern(pattern), 0.8, 0.8, 0.8, 0.81);
    byte[] resting = rig.store(600 * Rig.PAGE, 200 * Rig.PAGE);
    work(30);
    assertThat(separation().state()).isEqualTo(State.WIDENING);
    assertThat(rig.volume.wear().members())
        .extracting(WearReport.Member::turn)
        .containsExactly(0, 1, 1, 0);
    rig.close();
    long dummyBytes = rig.volume.traffic().dummyBytes();
    assertThat(rig.check(rig.without()).wrongPages()).containsOnly(0L);

    rig.open();
    assertThat(rig.read(600 * Rig.PAGE, resting.length)).isEqualTo(resting);
    assertThat(member(0).dummyBytesWritten() + member(3).dummyBytesWritten()).isEqualTo(dummyBytes);
    for (int slot = 0; slot < 4; slot++) {
      boolean isBlank = Arrays.equals(rig.drives.get(slot).store.read(32), new byte[Rig.PAGE]);
      assertThat(isBlank).as("slot %d", slot).isEqualTo(slot == 1 || slot == 2);
    }
  }

  @Test
  void drivesThatAreFarEnoughApartAreLeftAlone() throws IOException {
    open(Level.RAID5, WARPED, 0.5, 0.1, 0.3);
    work(20);
    assertThat(separation().state()).isEqualTo(State.HELD);
    assertThat(separation().projected()).isGreaterThan(FSI);
    assertThat(rig.volume.traffic().dummyBytes()).isZero();
  }

  @Test
  void limitCapsTheDummyWritesAndTheOperatorIsWarnedOnce() throws IOException {
    open(Level.MIRROR, WARPED.withDummyLimit(0.1), 0.9, 0.9);
    work(20);
    long dummyBytes = member(0).dummyBytesWritten();
    long otherBytes = rig.volume.status().members().getFirst().bytesWritten() - dummyBytes;
    assertThat((double) dummyBytes / otherBytes).isBetween(0.08, 0.1);
    assertThat(separation().state()).isEqualTo(State.OUT_OF_REACH);
    assertThat(rig.volume.upkeep().events())
        .filteredOn(event -> event.text().contains("out of reach"))
        .singleElement()
        .matches(event -> event.isTrouble() && event.text().contains("raise dummy-limit"));

    rig.volume.configure(settings -> settings.withFsi(null));
    work(1);
    dummyBytes = member(0).dummyBytesWritten();
    work(5);
    assertThat(member(0).dummyBytesWritten()).isEqualTo(dummyBytes);
  }

  /** The first dies with the second so many days of writes behind it. */
  private void wearOut(Settings settings, int daysLeft) throws IOException {
    open(Level.MIRROR, settings, 0.5, 0);
    work(20);
    double lifeADay = life(1) / 20;
    addedWear.put("drive0", 0.5 + 0.97 - life(0));
    addedWear.put("drive1", 0.97 - life(1) - daysLeft * lifeADay);
    kill(0);
    // Until the control has looked.
    world.runFor(200);
  }

  @Test
  void writesAreSlowedForTheSurvivorToLastTheIntervalAcrossARestart() throws IOException {
    wearOut(WARPED, 15);
    assertThat(work(15)).isBetween(0.35, 0.6);
    assertThat(separation().state()).isEqualTo(State.SLOWING);
    assertThat(separation().slowdown()).isBetween(1.7, 3.0);
    assertThat(separation().advice())
        .containsSubsequence("`wearaid replace 0 NEW` now", "then `wearaid replace 1 NEW`");
    rig.close();
    assertThat(writing).isFalse();
    rig.openWithout(0);
    work(15);
    assertThat(life(1)).isCloseTo(life(0), within(0.002));
    work(1);
    assertThat(work(3)).isEqualTo(1);
  }

  @Test
  void slowdownKeepsToItsLimitUntilThatIsLifted() throws IOException {
    wearOut(WARPED.withSlowdownLimit(2), 8);
    work(3);
    assertThat(work(4)).isBetween(0.42, 0.55);
    assertThat(separation().advice()).contains("raise slowdown-limit");
    rig.volume.configure(settings -> settings.withSlowdownLimit(Double.POSITIVE_INFINITY));
    assertThat(work(4)).isBetween(0.1, 0.3);
    rig.volume.configure(settings -> settings.withSlowdownLimit(1));
    work(1);
    assertThat(work(2)).isEqualTo(1);
    assertThat(separation().state()).isEqualTo(State.OUT_OF_REACH);
  }

  @Test
  void readsAndTheRebuildGoOnWhileAWriteWaitsAndThenTheSecondStepIsAdvised() throws IOException {
    wearOut(WARPED.withRepairShare(1), 10);
    writing = true;
    rig.volume.write(0, MemorySegment.ofArray(new byte[500 * Rig.PAGE]), _ -> writing = false);
    world.runFor(200);
    long startNanos = world.nanoTime();
    rig.read(0, 500 * Rig.PAGE);
    assertThat(writing).isTrue();
    rig.volume.replace(0, rig.addDrive(), false);
    rig.awaitRebuilds();
    assertThat(world.nanoTime() - startNanos).isLessThan(1_000_000_000L);
    world.runFor(300);
    assertThat(writing).isFalse();
    assertThat(separation().slowdown()).isEqualTo(1);
    assertThat(separation().advice()).contains("renew the pair with `wearaid replace 1 NEW`");
  }

  /** Starts 4 MiB of writes, which would take a minute at the least rate. */
  private AtomicInteger queueDeeply() {
    AtomicInteger waiting = new AtomicInteger(16);
    for (int i = 0; i < 16; i++) {
      MemorySegment data = MemorySegment.ofArray(new byte[64 * Rig.PAGE]);
      rig.volume.write(i % 4 * data.byteSize(), data, _ -> waiting.decrementAndGet());
    }
    return waiting;
  }

  @Test
  void noWriteIsHeldUntilItsClientTimesOutUnlessTheLimitIsLifted() throws IOException {
    wearOut(WARPED.withFsi(Duration.ofDays(300)), 8);
    AtomicInteger waiting = queueDeeply();
    world.runFor(19_000);
    assertThat(waiting).hasPositiveValue();
    world.runFor(2000);
    assertThat(waiting).hasValue(0);
    assertThat(work(3)).as("the least rate, with no debt to pay off").isBetween(0.1, 0.5);

    rig.volume.configure(settings -> settings.withSlowdownLimit(Double.POSITIVE_INFINITY));
    waiting = queueDeeply();
    world.runFor(30_000);
    assertThat(waiting).hasPositiveValue();
  }

  @Test
  void survivorOfADriveThatOutlivedItsRatingIsReplacedSecond() throws IOException {
    wearOut(WARPED, 0);
    addedWear.merge("drive0", 0.5, Double::sum);
    world.runFor(200);

    assertThat(separation().advice())
        .containsSubsequence("`wearaid replace 0 NEW` now", "then `wearaid replace 1 NEW`");
  }

  @Test
  void lossInMidLifeStopsTheDummyWritesAndSlowsNothing() throws IOException {
    open(Level.RAID6, WARPED, 0.5, 0.5, 0.5, 0.5);
    work(10);
    kill(3);
    work(1);
    long dummyBytes = rig.volume.traffic().dummyBytes();
    assertThat(work(10)).isEqualTo(1);
    assertThat(rig.volume.traffic().dummyBytes()).isPositive().isEqualTo(dummyBytes);
  }
}
