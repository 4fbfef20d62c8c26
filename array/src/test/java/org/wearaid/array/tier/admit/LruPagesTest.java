package org.wearaid.array.tier.admit;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.LinkedHashMap;
import java.util.SplittableRandom;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LruPagesTest {
  @ParameterizedTest
  @ValueSource(ints = {1, 7, 64})
  void holdsWhatALinkedMapHolds(int capacity) {
    SplittableRandom random = new SplittableRandom(capacity);
    LruPages pages = new LruPages(capacity);
    LinkedHashMap<Long, Integer> model = new LinkedHashMap<>();
    for (int step = 1; step < 10_000; step++) {
      long page = 5 * random.nextLong(3L * capacity);
      int slot = pages.find(page);
      assertThat(slot == LruPages.ABSENT ? null : Integer.valueOf(pages.mark(slot)))
          .isEqualTo(model.get(page));
      if (random.nextInt(30) == 0) {
        long count = random.nextLong(2L * capacity + 2);
        pages.removeRange(page, count);
        model.keySet().removeIf(each -> each >= page && each < page + count);
        continue;
      }
      if (slot == LruPages.ABSENT) {
        slot = pages.add(page);
        assertThat(pages.mark(slot)).isZero();
      } else {
        pages.touch(slot);
      }
      pages.mark(slot, step);
      model.putLast(page, step);
      if (model.size() > capacity) {
        model.pollFirstEntry();
      }
    }
  }
}
