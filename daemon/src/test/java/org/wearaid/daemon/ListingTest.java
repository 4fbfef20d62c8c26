package org.wearaid.daemon;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

class ListingTest {
  private static final Listing KEPT = of("stop", "stop --force : optional switch");

  private static Listing of(String... lines) {
    return Listing.parse(List.of(lines));
  }

  @Test
  void newNamesAndTraitsAreNoLoss() {
    assertThat(of("list", "stop : new", "stop --force : new optional switch").lossesFrom(KEPT))
        .isEmpty();
  }

  @Test
  void everyNameAndTraitThatWentIsNamed() {
    assertThat(of("stop --force : switch").lossesFrom(KEPT))
        .containsExactly(
            "stop is gone", "stop --force had [optional, switch], and now has [switch]");
  }
}
