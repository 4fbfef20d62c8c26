package org.wearaid.array.wear;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.TreeSet;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.wearaid.array.format.Geometry;
import org.wearaid.array.wear.Scratch.Place;
import org.wearaid.model.wear.DummyPattern;

class ScratchTest {
  @ParameterizedTest
  @ValueSource(ints = {33, 40, 65, 128, 8192})
  void batchesStayBetweenTheLabelsAndTheLogAndDoNotOverlap(int logOffsetPages) {
    Scratch scratch = new Scratch(new Geometry(32, 48, logOffsetPages, 8));
    SplittableRandom random = new SplittableRandom(1);
    for (DummyPattern pattern : DummyPattern.values()) {
      TreeSet<Long> all = new TreeSet<>();
      for (int round = 0; round < 3000; round++) {
        int wanted = 1 + random.nextInt(50);
        Set<Long> pages = new HashSet<>();
        int count = 0;
        for (Place place : scratch.batch(pattern, wanted, random)) {
          for (int i = 0; i < place.pageCount(); i++, count++) {
            pages.add(place.offsetBytes() / 4096 + i);
          }
        }
        assertThat(pages.size()).isEqualTo(count).isBetween(1, wanted);
        all.addAll(pages);
      }
      int end = pattern == DummyPattern.RANDOM_PAGE ? logOffsetPages : Math.min(64, logOffsetPages);
      assertThat(List.of(all.first(), all.last())).containsExactly(32L, end - 1L);
    }
  }
}
