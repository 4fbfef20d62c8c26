package org.wearaid.model.loss;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DrivePoolTest {
  /** The counts are those of Kishani's Tables VII and VIII. */
  @ParameterizedTest
  @CsvSource({
    "MLC_A, 3110, 2, 772, 560, 375",
    "MLC_B, 7930, 3, 578, 650, 435",
    "MLC_C, 3070, 2, 555, 660, 442",
    "MLC_D, 3240, 3, 312, 420, 281",
    "SLC_A, 3900, 2, 584, 380, 254",
    "SLC_B, 6460, 2, 570, 230, 154"
  })
  void aPoolMatchesTheField(
      FieldModel model, int withBlocks, int median, double mean, int withChip, int ruined) {
    List<DrivePool.Census> pools =
        LongStream.rangeClosed(1, 20).mapToObj(seed -> DrivePool.of(model, seed).census()).toList();
    assertThat(pools)
        .extracting(
            pool ->
                List.of(
                    pool.drives(),
                    pool.withBadBlocks(),
                    pool.medianBlocks(),
                    pool.withBadChip(),
                    pool.ruined()))
        .containsOnly(List.of(10_000, withBlocks, median, withChip, ruined));
    assertThat(pools.stream().mapToDouble(DrivePool.Census::meanBlocks).average().orElseThrow())
        .isCloseTo(mean, withinPercentage(1));
  }

  /** Table IX. */
  @ParameterizedTest
  @CsvSource({"MLC_A, 2, 143", "MLC_B, 3, 151", "MLC_D, 5, 183", "SLC_A, 2, 5", "SLC_B, 4, 45"})
  void badBlocksForetellMore(FieldModel model, int blocks, int median) {
    int[] counts =
        DrivePool.of(model, 1).fates().stream()
            .mapToInt(Fate::badBlocks)
            .filter(n -> n >= blocks)
            .sorted()
            .toArray();
    assertThat(counts[counts.length / 2]).isCloseTo(median, within(1));
  }
}
