package org.wearaid.emu;

import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.wearaid.emu.spec.DriveSpec;

/**
 * The sector whose rewriting commits a drive's state. Little-endian.
 *
 * <pre>
 *   0 copy               4 tablesCrc         8 ageMillis (8)    16 dead
 *  20 livePages         24 minCycles        28 maxCycles        32 meanCycles (double)
 *  64 counters, 8 bytes each, by slot                          508 CRC32C
 * </pre>
 *
 * @param copy which copy of the tables is current, 0 or 1
 * @param tablesCrc the CRC32C of the CRC32Cs of that copy's pages
 */
record Root(int copy, int tablesCrc, DriveInfo info) {
  private static final int COUNTERS_OFFSET = 64;

  ByteBuffer encode() {
    ByteBuffer out = Sectors.blank().putInt(copy).putInt(tablesCrc);
    out.putLong(info.age().toMillis()).putInt(info.dead() ? 1 : 0).putInt(info.livePages());
    DriveInfo.Wear wear = info.wear();
    out.putInt(wear.minCycles()).putInt(wear.maxCycles()).putDouble(wear.meanCycles());
    for (Counter counter : Counter.values()) {
      out.putLong(offsetOf(counter), info.count(counter));
    }
    return Sectors.sealed(out);
  }

  static Root decode(ByteBuffer in, DriveSpec spec) {
    Map<Counter, Long> counters =
        Stream.of(Counter.values())
            .collect(
                Collectors.toMap(counter -> counter, counter -> in.getLong(offsetOf(counter))));
    DriveInfo.Wear wear = new DriveInfo.Wear(in.getInt(24), in.getDouble(32), in.getInt(28));
    Duration age = Duration.ofMillis(in.getLong(8));
    DriveInfo info = new DriveInfo(spec, age, in.getInt(16) != 0, in.getInt(20), wear, counters);
    return new Root(in.getInt(0) & 1, in.getInt(4), info);
  }

  private static int offsetOf(Counter counter) {
    return COUNTERS_OFFSET + counter.slot * Long.BYTES;
  }
}
