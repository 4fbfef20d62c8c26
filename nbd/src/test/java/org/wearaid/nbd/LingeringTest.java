package org.wearaid.nbd;

import static io.netty.channel.SelectStrategy.SELECT;
import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class LingeringTest {
  private long nowNanos = -5;
  private long yieldNanos = Lingering.LINGER_NANOS / 10;
  private final Lingering lingering = new Lingering(() -> nowNanos, () -> nowNanos += yieldNanos);

  private long yieldsBeforeSleep() throws Exception {
    long startNanos = nowNanos;
    for (int i = 0; lingering.calculateStrategy(() -> 0, false) != SELECT; i++) {
      assertThat(i).isLessThan(1000);
    }
    return (nowNanos - startNanos) / yieldNanos;
  }

  @Test
  void aLoopLingersOnlyForAnExpectedRequestAndNotForLong() throws Exception {
    assertThat(yieldsBeforeSleep()).isZero();
    lingering.expectRequest();
    assertThat(yieldsBeforeSleep()).isEqualTo(10);
    assertThat(yieldsBeforeSleep()).isZero();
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
    yieldNanos = 3_000_000;
    lingering.expectRequest();
    assertThat(yieldsBeforeSleep()).isOne();
    lingering.expectRequest();
    assertThat(yieldsBeforeSleep()).isZero();

    nowNanos += 100_000_000;
    lingering.expectRequest();
    assertThat(yieldsBeforeSleep()).isOne();
  }
}
