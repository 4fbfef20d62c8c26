package org.wearaid.array.wear;

import org.wearaid.array.format.Tuning;
import org.wearaid.array.format.WearHistory.Load;

/** The workload of late, on the array's calendar. Does no I/O. Owned by the loop's lock. */
final class LoadMeter {
  private static final double DAY_MILLIS = 86_400_000;

  /** How long the past is remembered without an interval. */
  private static final double USUAL_MEMORY_MILLIS = 7 * DAY_MILLIS;

  /** With one, this share of it, so that a change is followed well within it. */
  private static final double MEMORY_SHARE = 0.25;

  private Load load;
  private double memoryMillis = USUAL_MEMORY_MILLIS;

  LoadMeter(Load load) {
    this.load = load;
  }

  Load load() {
    return load;
  }

  void setInterval(long fsiMillis) {
    memoryMillis = fsiMillis == Tuning.OFF ? USUAL_MEMORY_MILLIS : MEMORY_SHARE * fsiMillis;
  }

  /** Counts bytes as spread evenly over the time that has passed. */
  void add(long millis, double memberBytes, double userBytes) {
    double spans = millis / memoryMillis;
    double kept = Math.exp(-spans);
    double weight = spans == 0 ? 1 : -Math.expm1(-spans) / spans;
    load =
        new Load(
            kept * load.millis() + weight * millis,
            kept * load.memberBytes() + weight * memberBytes,
            kept * load.userBytes() + weight * userBytes);
  }

  /** Bytes a millisecond to each member, dummy writes apart. */
  double memberRate() {
    return load.memberBytes() / millis();
  }

  /** Bytes a millisecond from clients. */
  double userRate() {
    return load.userBytes() / millis();
  }

  /** Clients' bytes for each byte to a member; 1 before they have written any. */
  double userBytesPerMemberByte() {
    return load.userBytes() >= 1 && load.memberBytes() >= 1
        ? load.userBytes() / load.memberBytes()
        : 1;
  }

  /** The first filling of a new array must not pass for its workload. */
  private double millis() {
    return Math.max(load.millis(), Math.min(memoryMillis, DAY_MILLIS));
  }
}
