package org.wearaid.array.format;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.HashSet;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.wearaid.erasure.Code;
import org.wearaid.erasure.Level;

class CommitShapeTest {
  @ParameterizedTest
  @CsvSource({"STRIPE,1", "STRIPE,32", "MIRROR,6", "RAID6,7", "PMDS,4", "PMDS,9", "PMDS,32"})
  void pagesTakeTheFirstDataCellsAndRowsAgreeWithColumns(Level level, int members) {
    Layout layout = Layout.of(level, members);
    Code code = layout.code();
    for (int pageCount = 0; pageCount <= CommitRecord.MOST_PAGES; pageCount++) {
      CommitShape shape = CommitShape.of(code, pageCount);
      int rows = shape.rows();
      int[] dataCells =
          IntStream.range(1, shape.cellCount())
              .filter(position -> code.holdsData(position % rows, position / rows))
              .limit(pageCount)
              .toArray();
      assertThat(IntStream.range(0, pageCount).map(shape::position).toArray()).isEqualTo(dataCells);
      assertThat(CommitShape.pagesIn(code, rows - 1)).isLessThan(pageCount);
      for (int row = 0; row < rows; row++) {
        int stored = 0;
        for (int column = 0; column < members; column++) {
          stored |= row < shape.storedRows(column) ? 1 << column : 0;
        }
        assertThat(stored).isEqualTo(layout.storedColumns(shape.width(row)));
      }
    }
  }

  @ParameterizedTest
  @CsvSource({"MIRROR,2", "MIRROR,6", "MIRROR,32", "RAID5,5", "RAID6,32"})
  void everyColumnVisitsEverySlotAndMirrorPairsStayTogether(Level level, int members) {
    Layout layout = Layout.of(level, members);
    for (int column = 0; column < members; column++) {
      Set<Integer> visited = new HashSet<>();
      for (int segment = 0; segment < members; segment++) {
        int slot = layout.slot(segment, column);
        visited.add(slot);
        assertThat(layout.column(segment, slot)).isEqualTo(column);
        if (level == Level.MIRROR) {
          assertThat(layout.slot(segment, (column + members / 2) % members)).isEqualTo(slot ^ 1);
        }
      }
      assertThat(visited).hasSize(members);
    }
  }
}
