package org.wearaid.model.mttdl;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Comparator;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.wearaid.model.error.Ecc;
import org.wearaid.model.level.Redundancy;
import org.wearaid.model.mttdl.MttdlStudy.Contest;
import org.wearaid.model.mttdl.MttdlStudy.Layout;
import org.wearaid.model.mttdl.MttdlStudy.Thresholds;

/** The findings of Moon's dissertation, in its own set-up. */
class MttdlStudyTest {
  private static MttdlStudy study(double fill, double driveWrites, double failureRate) {
    return new MttdlStudy(
        8,
        new Device(80e9, new Ecc(1, 61), 0, failureRate, 10 / 24.0),
        new Duty(fill * 80e9, driveWrites * 80e9, 3, 2, Double.POSITIVE_INFINITY));
  }

  @Test
  void theThresholdFollowsTable24() {
    Thresholds found = study(0.5, 16.2, 0).thresholds(Interpretation.CHOSEN);
    Map<Integer, Double> published =
        Map.of(0, 0.496, 6, 0.614, 18, 0.671, 30, 0.694, 42, 0.702, 54, 0.696);
    assertThat(found.lives())
        .filteredOn(life -> published.containsKey(life.thresholdBits()))
        .hasSize(6)
        .allSatisfy(
            life ->
                assertThat(life.relative())
                    .isCloseTo(published.get(life.thresholdBits()), withinPercentage(6)));
    assertThat(found.best().thresholdBits()).isBetween(36, 48);
  }

  @Test
  void raid5LosesToStripingOnFewBusyDrivesAndWinsOnMany() {
    List<Contest> contests = study(0.375, 33.75, 0.03).contests();
    assertThat(contests).isSortedAccordingTo(Comparator.comparingDouble(Contest::inPlace));
    assertThat(contests)
        .hasSize(8)
        .allSatisfy(
            contest -> {
              assertThat(contest.inPlace() > 1).isEqualTo(contest.members() >= 16);
              assertThat(contest.log()).isGreaterThan(contest.inPlace());
            });
  }

  @Test
  void raid5GainsFromFewerWritesAndMoreFailures() {
    assertThat(raid5OverStripe(study(0.375, 8, 0.03))).isGreaterThan(1);
    assertThat(raid5OverStripe(study(0.375, 33.75, 0.05)))
        .isGreaterThan(1.1 * raid5OverStripe(study(0.375, 33.75, 0.03)));
  }

  @Test
  void aLevelWithoutRoomForTheDataIsLeftOut() {
    assertThat(study(0.8, 1, 0.03).layouts())
        .extracting(Layout::level)
        .containsOnly(Redundancy.STRIPE, Redundancy.RAID5, Redundancy.PMDS);
  }

  private static double raid5OverStripe(MttdlStudy study) {
    return days(study, Redundancy.RAID5) / days(study, Redundancy.STRIPE);
  }

  private static double days(MttdlStudy study, Redundancy level) {
    return new WearingArray(
            level, Placement.IN_PLACE, 8, study.device(), study.duty(), Interpretation.CHOSEN)
        .survival()
        .meanDays();
  }
}
