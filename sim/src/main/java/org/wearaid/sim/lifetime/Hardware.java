package org.wearaid.sim.lifetime;

import java.util.List;
import org.wearaid.array.CreateOptions;
import org.wearaid.array.VirtualHost;
import org.wearaid.emu.spec.DriveSpec;
import org.wearaid.emu.spec.Preset;
import org.wearaid.erasure.Codes;
import org.wearaid.erasure.Level;

/**
 * The array and its drives, which are of the {@code mlc} preset.
 *
 * @param initialWear the life that the first members have used at the start, by slot
 * @param wholePercents whether drives tell their wear as coarsely as SMART does
 */
public record Hardware(
    Level level,
    int memberCount,
    long memberBytes,
    int peCycles,
    List<Double> initialWear,
    boolean wholePercents) {

  private static final int FEWEST_CYCLES = 10;

  public Hardware {
    var _ = Codes.of(level, memberCount);
    initialWear = List.copyOf(initialWear);
    if (memberBytes < VirtualHost.SMALLEST_MEMBER_BYTES) {
      throw new IllegalArgumentException("a simulated member needs at least 16M");
    }
    if (peCycles < FEWEST_CYCLES) {
      throw new IllegalArgumentException("give at least " + FEWEST_CYCLES + " P/E cycles");
    }
    if (initialWear.size() > memberCount
        || initialWear.stream().anyMatch(wear -> !(wear >= 0 && wear <= 0.9))) {
      throw new IllegalArgumentException(
          "give at most one initial wear for each member, from 0% to 90%");
    }
  }

  /** New drives that tell their wear exactly. */
  public static Hardware of(Level level, int memberCount, long memberBytes, int peCycles) {
    return new Hardware(level, memberCount, memberBytes, peCycles, List.of(), false);
  }

  /** The members' worth of data in a row. */
  int dataColumns() {
    return Codes.of(level, memberCount).dataColumns();
  }

  /** What clients could write in all if neither the array nor the drives added to it. */
  public double ratedUserBytes() {
    return (double) dataColumns() * memberBytes * peCycles;
  }

  /** Below the least size of a real member, the cleaner's working room needs more than is usual. */
  double reserve() {
    return memberBytes < 64 << 20 ? 0.3 : CreateOptions.DEFAULT_RESERVE;
  }

  DriveSpec spec(long seed) {
    // 1% of the life, as on a drive with a usual endurance. The emulator's default is at least 4.
    int wearGap = Math.max(1, peCycles / 100);
    return DriveSpec.builder(memberBytes, Preset.MLC)
        .peCycles(peCycles)
        .wearGap(wearGap)
        .seed(seed)
        .build();
  }
}
