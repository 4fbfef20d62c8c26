package org.wearaid.model.amplification;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.BitSet;
import java.util.SplittableRandom;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LogCostTest {
  private static final int LEAVES = 5000;
  private static final int CHECKPOINTS = 100;

  /** Follows the engine's rule, with one segment for each checkpoint. */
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
}
