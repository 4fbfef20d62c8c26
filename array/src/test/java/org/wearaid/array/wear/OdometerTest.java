package org.wearaid.array.wear;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.wearaid.array.format.WearHistory.Slope;
import org.wearaid.model.wear.FlashType;
import org.wearaid.model.wear.WearReading;
import org.wearaid.model.wear.WearSource;

class OdometerTest {
  private static final double LIFE_PER_BYTE = 1e-6;

  private final Odometer odometer = new Odometer(null, Slope.NONE);
  private long polls;

  private void poll(double life, long bytes) {
    double told = Math.floor(100 * life) / 100;
    odometer.take(
        new WearReading(WearSource.SMART, told, 0.01, ++polls, FlashType.ASSUMED, null),
        bytes,
        odometer.slope().lifePerByte());
  }

  private void pollUntil(double initialLife, long fromBytes, long toBytes) {
    for (long bytes = fromBytes; bytes <= toBytes; bytes += 100) {
      poll(initialLife + LIFE_PER_BYTE * bytes, bytes);
    }
  }

  private double lifeAt(long bytes) {
    return odometer.lifeUsed(bytes, odometer.slope().lifePerByte());
  }

  @Test
  void firstPercentGivesNoSlopeSinceItsStartWasNotSeen() {
    pollUntil(0.379, 0, 10_000);
    assertThat(odometer.slope().lifePerByte()).isZero();
    assertThat(lifeAt(10_000)).isEqualTo(0.38);
  }

  @Test
  void wholePercentsAreInterpolated() {
    pollUntil(0.379, 0, 36_500);
    assertThat(lifeAt(36_500)).isCloseTo(0.4155, within(0.0002));
  }

  @Test
  void figureThatStandsStillHoldsTheEstimateButOneThatIsNotReadDoesNot() {
    pollUntil(0.379, 0, 36_500);
    assertThat(lifeAt(136_500)).isCloseTo(0.5155, within(0.001));
    poll(0.415, 136_500);
    assertThat(lifeAt(136_500)).isCloseTo(0.42, within(1e-9));
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.6, 0.1})
  void jumpIsTakenOverAndLeavesTheSlope(double newInitialLife) {
    pollUntil(0.379, 0, 36_500);
    pollUntil(newInitialLife, 36_600, 66_500);
    assertThat(odometer.slope().lifePerByte()).isCloseTo(LIFE_PER_BYTE, within(2e-8));
    assertThat(lifeAt(66_500)).isCloseTo(newInitialLife + 0.0665, within(0.0003));
  }

  @Test
  void slopeFollowsAChangeInTheDrivesAmplification() {
    pollUntil(0, 0, 300_000);
    for (long bytes = 0; bytes < 150_000; bytes += 100) {
      poll(0.3 + 2 * LIFE_PER_BYTE * bytes, 300_000 + bytes);
    }
    assertThat(odometer.slope().lifePerByte()).isCloseTo(2 * LIFE_PER_BYTE, within(2e-8));
  }
}
