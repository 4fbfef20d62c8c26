package org.wearaid.sim.lifetime;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.Drive;
import org.wearaid.emu.EmulatedSsd;
import org.wearaid.emu.VirtualClock;
import org.wearaid.model.wear.WearGauge;
import org.wearaid.model.wear.WearReading;
import org.wearaid.model.wear.WearSource;

/** The emulated drive in each slot, and the time by which they all age. For one thread. */
final class Bays implements WearGauge {
  private static final double PERCENT = 0.01;

  /**
   * One drive.
   *
   * @param number counts the drives from 0, the first members first
   */
  record Bay(int slot, int number, EmulatedSsd ssd, Drive drive) {}

  private final Hardware hardware;
  private final SplittableRandom seeds;
  private final LongSupplier arrayMillis;
  private final VirtualClock clock = new VirtualClock();
  private final List<Bay> bays = new ArrayList<>();
  private int driveCount;

  Bays(Hardware hardware, SplittableRandom seeds, LongSupplier arrayMillis) throws IOException {
    this.hardware = hardware;
    this.seeds = seeds;
    this.arrayMillis = arrayMillis;
    for (int slot = 0; slot < hardware.memberCount(); slot++) {
      bays.add(blank(slot));
      if (slot < hardware.initialWear().size()) {
        double cycles = hardware.initialWear().get(slot) * hardware.peCycles();
        bays.getLast().ssd().addCycles((int) Math.round(cycles));
      }
    }
  }

  private Bay blank(int slot) {
    EmulatedSsd ssd = EmulatedSsd.inMemory(hardware.spec(seeds.nextLong()), clock);
    int number = driveCount++;
    return new Bay(slot, number, ssd, new Drive("drive" + number, ssd));
  }

  /** By slot. */
  List<Bay> all() {
    return List.copyOf(bays);
  }

  Drive renew(int slot) {
    bays.set(slot, blank(slot));
    return bays.get(slot).drive();
  }

  void advance(Duration time) {
    clock.advance(time);
  }

  double day() {
    return clock.epochMillis() / 86_400_000.0;
  }

  @Override
  public @Nullable WearReading read(String path) {
    for (Bay bay : bays) {
      if (bay.drive().path().equals(path)) {
        WearReading exact = bay.ssd().info().reading(arrayMillis.getAsLong());
        return hardware.wholePercents() ? inWholePercents(exact) : exact;
      }
    }
    return null;
  }

  private static WearReading inWholePercents(WearReading exact) {
    return new WearReading(
        WearSource.SMART,
        Math.floor(exact.lifeUsed() / PERCENT) * PERCENT,
        PERCENT,
        exact.takenMillis(),
        exact.flash(),
        exact.livedMillis());
  }
}
