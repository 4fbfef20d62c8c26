package org.wearaid.nbd;

import static org.assertj.core.api.Assertions.assertThat;
import static org.wearaid.nbd.Wire.MIB;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BufferPoolTest {
  @ParameterizedTest
  @CsvSource({"0, 4096", "4096, 4096", "4097, 8192", "33554432, 33554432"})
  void capacityIsTheNextPowerOfTwo(int dataBytes, int capacityBytes) {
    assertThat(BufferPool.capacityFor(dataBytes)).isEqualTo(capacityBytes);
  }

  @Test
  void idleMemoryIsBoundedAndKeepsTheSizeInUse() {
    BufferPool pool = new BufferPool();
    List<Buffer> lent = new ArrayList<>();
    for (int i = 0; i < 200; i++) {
      lent.add(pool.lend(MIB, Long.MAX_VALUE));
    }
    lent.add(pool.lend(32 * MIB, Long.MAX_VALUE));
    lent.forEach(pool::giveBack);
    assertThat(pool.idleBytes()).isBetween(90L * MIB, 96L * MIB);

    Buffer reused = pool.lend(32 * MIB, Long.MAX_VALUE);
    assertThat(reused).isSameAs(lent.getLast());
    pool.close();
    pool.giveBack(reused);
    assertThat(pool.idleBytes() + pool.lentBytes()).isZero();
  }
}
