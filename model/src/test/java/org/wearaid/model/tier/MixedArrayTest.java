package org.wearaid.model.tier;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class MixedArrayTest {
  @Test
  void wearAndAmplificationShortenATiersLife() {
    Tier worn = new Tier(1000, 100, 0.5, 2, 1, 2);
    Tier spent = new Tier(1000, 100, 1.2, 1, 10, 20);
    MixedArray array = new MixedArray(worn, spent);
    TierLoad load = new TierLoad(4, 2, 1, 3, 1, 1);
    assertThat(array.cacheLife(load)).isEqualTo(6250);
    assertThat(array.life(load)).isEqualTo(array.storageLife(load)).isEqualTo(50);
    assertThat(array.latencyMillis(load)).isEqualTo(5);
  }

  @Test
  void readsThatAreNotAdmittedWearNothing() {
    Tier tier = new Tier(1000, 100, 0, 1, 1, 2);
    assertThat(new MixedArray(tier, tier).life(new TierLoad(0, 5, 0, 0, 0, 0))).isInfinite();
  }
}
