package org.wearaid.array.wear;

import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.wearaid.array.format.Tuning;
import org.wearaid.array.format.Warp;
import org.wearaid.array.wear.Forecast.Vigil;
import org.wearaid.array.wear.Verdict.Stage;
import org.wearaid.erasure.Level;
import org.wearaid.model.wear.Slowdown;

/**
 * The forecasts of all groups, and what follows from them for the array.
 *
 * @param memberRate bytes a millisecond to each member, dummy writes apart
 * @param userRate bytes a millisecond from clients
 * @param userShare clients' bytes for each byte to a member
 */
record Outlook(
    Level level,
    Warp warp,
    List<Forecast> forecasts,
    double memberRate,
    double userRate,
    double userShare) {

  /** By slot. */
  List<Prospect> prospects() {
    return forecasts.stream().flatMap(forecast -> forecast.prospects().stream()).toList();
  }

  /** Of the groups that lack a member, the one that can afford least. */
  Optional<Vigil> vigil() {
    return forecasts.stream()
        .flatMap(forecast -> Stream.ofNullable(forecast.vigil()))
        .min(
            Comparator.comparingDouble(Vigil::affordableRate)
                .thenComparingDouble(Vigil::bytesLeft));
  }

  Slowdown slowdown() {
    double affordable = vigil().map(Vigil::affordableRate).orElse(Double.POSITIVE_INFINITY);
    return new Slowdown(userRate, affordable * userShare, warp.slowdownLimit());
  }

  double reachMillis() {
    return forecasts.stream().mapToDouble(Forecast::reachMillis).min().orElseThrow();
  }

  Optional<Standing> unknown() {
    return forecasts.stream()
        .flatMap(forecast -> Stream.ofNullable(forecast.unknown()))
        .findFirst();
  }

  double gapMillis() {
    return forecasts.stream()
        .mapToDouble(Forecast::gapMillis)
        .filter(Double::isFinite)
        .min()
        .orElse(Double.NaN);
  }

  double dummyRatio() {
    return prospects().stream()
        .filter(prospect -> !prospect.standing().isLost())
        .mapToDouble(Prospect::ratio)
        .average()
        .orElse(0);
  }

  /** {@code holding} is whether clients are being kept waiting, if only for a burst. */
  Stage stage(boolean holding) {
    if (warp.fsiMillis() == Tuning.OFF || level == Level.STRIPE) {
      return Stage.OFF;
    }
    if (holding || slowdown().needed() > 1) {
      return warp.slowdownLimit() > 1 ? Stage.SLOWING : Stage.OUT_OF_REACH;
    }
    if (reachMillis() < warp.fsiMillis()) {
      return Stage.OUT_OF_REACH;
    }
    return dummyRatio() > 0 ? Stage.WIDENING : unknown().isPresent() ? Stage.UNKNOWN : Stage.HELD;
  }
}
