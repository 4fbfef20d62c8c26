package org.wearaid.nbd;

import static io.netty.channel.SelectStrategy.SELECT;
import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class LingeringTest {
  private long nowNanos = -5;
  private long yieldNanos = Lingering.LINGER_NANOS / 10;
  private final Lingering lingering = new Lingering(() -> nowNanos, () -> nowNanos += yieldNanos);

  private int looksBeforeSleep() throws Exception {
    int count = 0;
    while (count < 1000 && lingering.calculateStrategy(() -> 0, false) != SELECT) {
      count++;
    }
    return count;
  }

  @Test
  void aLoopLingersOnlyForAnExpectedRequestAndNotForLong() throws Exception {
    assertThat(looksBeforeSleep()).isZero();
    lingering.expectRequest();
    assertThat(looksBeforeSleep()).isEqualTo(10);
    assertThat(looksBeforeSleep()).isZero();
  }

  @Test
  void readySocketsAndTasksAreServedAtOnce() throws Exception {
    lingering.expectRequest();
    assertThat(lingering.calculateStrategy(() -> 3, false)).isEqualTo(3);
    assertThat(lingering.calculateStrategy(() -> 0, true)).isZero();
    assertThat(nowNanos).isEqualTo(-5);
  }

  @Test
  void aBusyMachineEndsTheLingeringForAWhile() throws Exception {
    yieldNanos = Lingering.LONG_YIELD_NANOS;
    lingering.expectRequest();
    assertThat(looksBeforeSleep()).isOne();
    lingering.expectRequest();
    assertThat(looksBeforeSleep()).isZero();

    nowNanos += Lingering.PAUSE_FACTOR * yieldNanos;
    lingering.expectRequest();
    assertThat(looksBeforeSleep()).isOne();
  }
}
