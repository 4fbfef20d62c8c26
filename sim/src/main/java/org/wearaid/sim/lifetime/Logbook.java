package org.wearaid.sim.lifetime;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.Traffic;
import org.wearaid.array.WearReport;
import org.wearaid.sim.lifetime.Bays.Bay;
import org.wearaid.sim.lifetime.Lifetime.Curve;
import org.wearaid.sim.lifetime.Lifetime.Failure;
import org.wearaid.sim.lifetime.Lifetime.Point;

/** Gathers a {@link Lifetime}. For one thread. */
final class Logbook {
  private final int memberCount;
  private final List<Failure> failures = new ArrayList<>();
  private final Set<Integer> dead = new HashSet<>();
  private final List<Double> lossDays = new ArrayList<>();
  private final Map<Integer, Curve> curves = new TreeMap<>();
  private final Map<Integer, Long> flashBytes = new TreeMap<>();
  private final List<Point> dummyRatios = new ArrayList<>();
  private long dummyBytes;
  private long otherBytes;
  private long userBytes;
  private double heldDays;
  private long lostPages;
  private @Nullable String warning;

  Logbook(int memberCount) {
    this.memberCount = memberCount;
  }

  /** Returns whether a drive has died since last time. */
  boolean noteDeaths(Bays bays) {
    int before = failures.size();
    for (Bay bay : bays.all()) {
      if (!isDead(bay) && bay.ssd().info().dead()) {
        double life = plot(bay, bays.day());
        dead.add(bay.number());
        failures.add(new Failure(bay.slot(), bays.day(), life, bay.number() < memberCount));
      }
    }
    return failures.size() > before;
  }

  boolean isDead(Bay bay) {
    return dead.contains(bay.number());
  }

  int deathCount() {
    return failures.size();
  }

  boolean areOriginalsDead() {
    return IntStream.range(0, memberCount).allMatch(dead::contains);
  }

  void sample(Bays bays, WearReport.Separation separation) {
    for (Bay bay : bays.all()) {
      if (!isDead(bay)) {
        var _ = plot(bay, bays.day());
      }
    }
    dummyRatios.add(new Point(bays.day(), separation.dummyRatio()));
    if (warning == null && separation.state() == WearReport.State.OUT_OF_REACH) {
      warning = String.format(Locale.ROOT, "on day %.0f, %s", bays.day(), separation.advice());
    }
  }

  private double plot(Bay bay, double day) {
    double life = bay.ssd().info().lifeUsed();
    flashBytes.put(bay.number(), bay.ssd().info().flashBytesWritten());
    curves
        .computeIfAbsent(
            bay.number(), n -> new Curve(bay.slot(), n < memberCount, new ArrayList<>()))
        .points()
        .add(new Point(day, life));
    return life;
  }

  /** The lives that have been used up, of the first so many drives. */
  double livesUsed(int driveCount) {
    return curves.entrySet().stream()
        .filter(entry -> entry.getKey() < driveCount)
        .mapToDouble(entry -> Math.min(1, entry.getValue().points().getLast().value()))
        .sum();
  }

  void noteHeld(double days) {
    heldDays += days;
  }

  void noteLostPages(int count) {
    lostPages += count;
  }

  void noteLoss(double day) {
    lossDays.add(day);
  }

  /** Once for each volume, at its end. */
  void noteTraffic(Traffic traffic) {
    userBytes += traffic.userBytes();
    dummyBytes += traffic.dummyBytes();
    otherBytes += traffic.totalBytes() - traffic.dummyBytes();
  }

  Lifetime result(long spanBytes) {
    return new Lifetime(
        List.copyOf(failures),
        List.copyOf(lossDays),
        (double) dummyBytes / otherBytes,
        (double) otherBytes / userBytes,
        (double) flashBytes.values().stream().mapToLong(Long::longValue).sum() / userBytes,
        heldDays,
        lostPages,
        spanBytes,
        warning,
        List.copyOf(curves.values()),
        List.copyOf(dummyRatios));
  }
}
