package org.wearaid.array.map;

import static org.assertj.core.api.Assertions.assertThat;

import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.wearaid.array.format.MapEntry;
import org.wearaid.array.format.Page;

class PageTreeTest {
  private final SplittableRandom random = new SplittableRandom(1);
  private final Map<Long, Long> model = new HashMap<>();
  private final List<MemorySegment> stored = new ArrayList<>();

  @ParameterizedTest
  @ValueSource(longs = {1, 372, 373, 372 * 372 + 1, 1L << 30})
  void eachSnapshotHoldsTheTreeAsItWasWhileChangesGoOn(long leafCount) {
    PageTree tree = new PageTree(leafCount);
    long[] leaves = random.longs(40, 0, leafCount).toArray();
    leaves[0] = leafCount - 1;
    for (int round = 0; round < 30; round++) {
      for (int i = 0; i < 10; i++) {
        change(tree, leaves);
      }
      Map<Long, Long> expected = new HashMap<>(model);
      Snapshot snapshot = tree.snapshot();
      for (int height = 0; height <= tree.root().height(); height++) {
        for (change(tree, leaves); snapshot.hasNext(height); change(tree, leaves)) {
          stored.add(MemorySegment.ofArray(new byte[Page.BYTES]));
          snapshot.next(height, stored.getLast()).storedAt(stored.size(), 0);
        }
      }
      Map<Long, Long> found = new HashMap<>();
      collect(tree.root().entry(), tree.root().height(), 0, found);
      assertThat(found).isEqualTo(expected);
    }
  }

  private void change(PageTree tree, long[] leaves) {
    long leaf = leaves[random.nextInt(leaves.length)];
    model.put(leaf, random.nextLong());
    tree.leafToChange(leaf).set(Page.LONG, 0, model.get(leaf));
    assertThat(tree.skipAbsent(leaf)).isEqualTo(leaf);
  }

  private void collect(long entry, int height, long index, Map<Long, Long> found) {
    if (entry == MapEntry.UNMAPPED) {
      return;
    }
    MemorySegment page = stored.get((int) entry - 1);
    if (height == 0) {
      found.put(index, page.get(Page.LONG, 0));
    }
    for (int child = 0; height > 0 && child < MapEntry.PER_PAGE; child++) {
      collect(MapEntry.get(page, child), height - 1, index * MapEntry.PER_PAGE + child, found);
    }
  }
}
