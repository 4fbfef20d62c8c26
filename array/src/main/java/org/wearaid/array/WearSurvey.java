package org.wearaid.array;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.member.Member;
import org.wearaid.array.wear.Prospect;
import org.wearaid.array.wear.Standing;
import org.wearaid.array.wear.Verdict;
import org.wearaid.array.wear.WearControl;

/** Gathers an array's wear report, under the loop's lock. */
final class WearSurvey {
  private static final double DAY_MILLIS = 86_400_000;

  /** An idle array's projections grow without bound. */
  private static final double MOST_MILLIS = 1000 * 365 * DAY_MILLIS;

  private WearSurvey() {}

  static WearReport of(OpenArray array) {
    List<Member> drives =
        StatusReport.drives(array.roster(), array.rebuilds()).stream()
            .filter(drive -> drive.path() != null)
            .toList();
    WearControl.Review review = array.wear().review(drives);
    List<WearReport.Member> members = new ArrayList<>();
    for (int i = 0; i < drives.size(); i++) {
      members.add(
          describe(Objects.requireNonNull(drives.get(i).path()), review.prospects().get(i)));
    }
    Verdict verdict = review.verdict();
    return new WearReport(
        List.copyOf(members),
        new WearReport.Separation(
            state(verdict.stage()),
            duration(verdict.gapMillis()),
            verdict.dummyRatio(),
            verdict.slowdown(),
            verdict.advice()));
  }

  static UsageReport usage(OpenArray array) {
    List<Member> drives =
        array.roster().members().stream().filter(drive -> drive.path() != null).toList();
    List<Standing.Wear> known =
        array.wear().review(drives).prospects().stream()
            .map(each -> each.standing().wear())
            .filter(Objects::nonNull)
            .toList();
    return new UsageReport(
        array.roster().members().size(),
        drives.stream().mapToLong(drive -> drive.device().sizeBytes()).min().orElse(0),
        DAY_MILLIS * array.wear().userRate(),
        DAY_MILLIS * array.wear().memberRate(),
        known.stream().map(Standing.Wear::lifeUsed).max(Double::compare).orElse(null),
        known.stream()
            .filter(wear -> wear.lifePerByte() > 0)
            .map(wear -> 1 / wear.lifePerByte())
            .min(Double::compare)
            .orElse(null));
  }

  private static WearReport.Member describe(String path, Prospect prospect) {
    Standing.Wear wear = prospect.standing().wear();
    return new WearReport.Member(
        path,
        wear == null ? null : wear.lifeUsed(),
        wear == null ? null : wear.source(),
        wear == null ? null : Duration.ofMillis(wear.ageMillis()),
        duration(prospect.millisLeft()),
        prospect.standing().dummyBytes(),
        prospect.turn());
  }

  private static @Nullable Duration duration(double millis) {
    return Double.isNaN(millis)
        ? null
        : Duration.ofMillis(Math.round(Math.clamp(millis, 0, MOST_MILLIS)));
  }

  private static WearReport.State state(Verdict.Stage stage) {
    return switch (stage) {
      case OFF -> WearReport.State.OFF;
      case UNKNOWN -> WearReport.State.UNKNOWN;
      case WIDENING -> WearReport.State.WIDENING;
      case HELD -> WearReport.State.HELD;
      case OUT_OF_REACH -> WearReport.State.OUT_OF_REACH;
      case SLOWING -> WearReport.State.SLOWING;
    };
  }
}
