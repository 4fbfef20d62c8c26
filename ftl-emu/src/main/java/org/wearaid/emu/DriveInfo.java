package org.wearaid.emu;

import java.time.Duration;
import java.util.Map;
import java.util.stream.Stream;
import org.wearaid.emu.spec.Cells;
import org.wearaid.emu.spec.DriveSpec;
import org.wearaid.emu.spec.Geometry;
import org.wearaid.model.wear.FlashType;
import org.wearaid.model.wear.WearReading;
import org.wearaid.model.wear.WearSource;

/**
 * A drive's health at one moment.
 *
 * @param age the time that the drive has lived, on its own clock
 * @param livePages pages that hold data
 */
public record DriveInfo(
    DriveSpec spec,
    Duration age,
    boolean dead,
    int livePages,
    Wear wear,
    Map<Counter, Long> counters) {
  /** P/E cycles of the superblocks. */
  public record Wear(int minCycles, double meanCycles, int maxCycles) {}

  public DriveInfo {
    counters = Map.copyOf(counters);
  }

  public long count(Counter counter) {
    return counters.getOrDefault(counter, 0L);
  }

  /** Bytes programmed, for all causes. */
  public long flashBytesWritten() {
    return Stream.of(Counter.values()).filter(Counter::isWriteCause).mapToLong(this::count).sum()
        * Geometry.PAGE_BYTES;
  }

  /** 0 for a new drive, 1 when the rated endurance is spent. */
  public double lifeUsed() {
    return wear.meanCycles() / spec.cells().peCycles();
  }

  /** This as an array takes it, at a date on the array's clock. */
  public WearReading reading(long nowMillis) {
    Cells cells = spec.cells();
    FlashType flash = new FlashType(cells.errors(), cells.ecc(), cells.peCycles());
    return new WearReading(WearSource.EMULATOR, lifeUsed(), 0, nowMillis, flash, age.toMillis());
  }

  public long spareBlocksLeft() {
    return spec.geometry().spareBlocks() - count(Counter.SPARES_USED);
  }
}
