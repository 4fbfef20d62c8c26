package org.wearaid.array;

import java.time.Duration;
import java.util.List;
import java.util.SplittableRandom;
import org.wearaid.model.wear.DummyPattern;
import org.wearaid.model.wear.FlashType;
import org.wearaid.model.wear.FsiControl;
import org.wearaid.model.wear.RetentionPolicy;
import org.wearaid.model.wear.WearGauge;
import org.wearaid.model.wear.WearReading;
import org.wearaid.model.wear.WearSource;

/**
 * Turns on the wear and retention policies of a {@link PowerCutRun}: its drives wear as they are
 * written, and their time runs in leaps.
 */
final class Ageing implements WearGauge {
  private static final double LIFE_PAGES = 100_000;
  private static final List<RetentionPolicy> POLICIES =
      List.of(RetentionPolicy.SCRUB, RetentionPolicy.INCREMENTAL, RetentionPolicy.IMMEDIATE);

  private final Rig rig;
  private final SplittableRandom random;
  private long livedMillis;

  Ageing(Rig rig) {
    this.rig = rig;
    this.random = rig.world.random;
    rig.world.gauge = this;
    rig.settings =
        rig.settings
            .withRetention(POLICIES.get(random.nextInt(POLICIES.size())))
            .withVerticalParities(random.nextInt(1, 3))
            .withRewriteThreshold(random.nextInt(1, 9))
            .withFsi(Duration.ofDays(random.nextInt(100, 5000)))
            .withFsiControl(random.nextInt(4) == 0 ? FsiControl.OPEN : FsiControl.CLOSED)
            .withDummyPattern(List.of(DummyPattern.values()).get(random.nextInt(2)))
            .withDummyLimit(0.25)
            .withRepairShare(random.nextBoolean() ? 1 : 0.25);
  }

  @Override
  public WearReading read(String path) {
    int index = Integer.parseInt(path.substring("drive".length()));
    SimulatedDrive drive = (path.startsWith("cache") ? rig.cacheDrives : rig.drives).get(index);
    double lifeUsed = 0.3 + drive.pagesWritten / LIFE_PAGES;
    return new WearReading(WearSource.EMULATOR, lifeUsed, 0, 0, FlashType.ASSUMED, livedMillis);
  }

  /** Mostly by less than a safe period, now and then by more than an extended one. */
  void leap() {
    int mostDays = random.nextInt(20) == 0 ? 3000 : 100;
    rig.world.skip(Duration.ofMillis(50));
    livedMillis += Duration.ofDays(random.nextInt(mostDays)).toMillis();
  }
}
