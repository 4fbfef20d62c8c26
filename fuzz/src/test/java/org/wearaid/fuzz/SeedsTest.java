package org.wearaid.fuzz;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Keeps the targets in step with the product: a seed that stops short would leave code unfuzzed.
 */
class SeedsTest {
  @ParameterizedTest
  @ValueSource(strings = {"nbd-handshake", "nbd-transmission", "label", "config"})
  void everySeedGetsAsFarAsItShould(String name) throws Exception {
    Target target = Fuzzer.named(name);
    assertThat(target.seeds()).isNotEmpty();
    for (Target.Seed seed : target.seeds()) {
      assertThat(target.run(seed.input())).as(seed.name()).isEqualTo(seed.outcome());
    }
  }
}
