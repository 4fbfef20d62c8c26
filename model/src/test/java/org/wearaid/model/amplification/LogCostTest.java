package org.wearaid.model.amplification;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Queue;
import java.util.SplittableRandom;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LogCostTest {
  private static final int LEAVES = 5000;
  private static final int CHECKPOINTS = 100;

  /** With one segment for each checkpoint. */
  @ParameterizedTest
  @ValueSource(ints = {500, 2500, 5000, 50_000})
  void checkpointsWriteChangedLeavesAndThoseOfSparseSegments(int appendedPages) {
    SplittableRandom random = new SplittableRandom(1);
    int[] segmentOf = new int[LEAVES];
    int[] written = new int[CHECKPOINTS + 1];
    int[] live = new int[CHECKPOINTS + 1];
    written[0] = LEAVES;
    live[0] = LEAVES;
    for (int checkpoint = 1; checkpoint <= CHECKPOINTS; checkpoint++) {
      BitSet changed = new BitSet();
      random.ints(appendedPages, 0, LEAVES).forEach(changed::set);
      int[] liveBefore = live.clone();
      for (int leaf = 0; leaf < LEAVES; leaf++) {
        int segment = segmentOf[leaf];
        if (changed.get(leaf) || 2 * liveBefore[segment] < written[segment]) {
          live[segment]--;
          segmentOf[leaf] = checkpoint;
          written[checkpoint]++;
          live[checkpoint]++;
        }
      }
    }
    double mean = Arrays.stream(written).skip(CHECKPOINTS / 2).average().orElseThrow();
    assertThat((double) LogCost.checkpointLeaves(LEAVES, appendedPages))
        .isCloseTo(mean, withinPercentage(5));
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 4, 26})
  void aLeafIsWrittenAsItsOldestRecordLeavesTheJournal(int recordsPerLeaf) {
    SplittableRandom random = new SplittableRandom(1);
    int length = recordsPerLeaf * LEAVES;
    int changes = 20 * length;
    Queue<Integer> journal = new ArrayDeque<>();
    int[] mergedAt = new int[LEAVES];
    int tail = 0;
    int written = 0;
    for (int change = -changes; change < changes; change++) {
      journal.add(random.nextInt(LEAVES));
      for (; journal.size() > length; tail++) {
        int leaf = journal.remove();
        if (tail >= mergedAt[leaf]) {
          // Its mark is dead from the start.
          journal.add(leaf);
          mergedAt[leaf] = tail + 1 + journal.size();
          written += change >= 0 ? 1 : 0;
        }
      }
    }
    assertThat(LogCost.journalledLeaves(recordsPerLeaf))
        .isCloseTo((double) written / changes, withinPercentage(5));
  }
}
