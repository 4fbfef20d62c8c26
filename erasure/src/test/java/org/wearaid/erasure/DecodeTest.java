package org.wearaid.erasure;

import static org.assertj.core.api.Assertions.assertThat;

import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** Which losses are restored, judged by the parity-check matrix and by each level's promise. */
class DecodeTest {
  private static final int CELL_BYTES = 9;
  private static final Kernel SCALAR = new ScalarKernel();

  @ParameterizedTest
  @CsvSource({
    "STRIPE,1,3",
    "STRIPE,4,2",
    "MIRROR,2,4",
    "MIRROR,4,3",
    "MIRROR,6,2",
    "MIRROR,12,1",
    "RAID5,3,4",
    "RAID5,6,2",
    "RAID5,12,1",
    "RAID6,4,3",
    "RAID6,6,2",
    "RAID6,12,1",
    "PMDS,4,1",
    "PMDS,4,2",
    "PMDS,4,3",
    "PMDS,4,4",
    "PMDS,4,5",
    "PMDS,5,4",
    "PMDS,8,2"
  })
  void everyPatternOfSmallBlockIsRestoredOrReported(Level level, int columns, int rows) {
    Judge judge = new Judge(level, columns, rows);
    int[] lostByRow = new int[rows];
    for (int pattern = 0; pattern < 1 << (columns * rows); pattern++) {
      for (int row = 0; row < rows; row++) {
        lostByRow[row] = (pattern >> (row * columns)) & ((1 << columns) - 1);
      }
      judge.check(lostByRow);
    }
  }

  @ParameterizedTest
  @EnumSource
  void upToThreeOfThirtyTwoColumnsAreRestoredOrReported(Level level) {
    Judge judge = new Judge(level, 32, 1);
    for (int lost : setsOfUpTo(3, 32)) {
      judge.check(new int[] {lost});
    }
  }

  @Test
  void pmdsRestoresAnyColumnOfThirtyTwoWithAnyOtherCell() {
    Judge judge = new Judge(Level.PMDS, 32, 4);
    for (int column = 0; column < 32; column++) {
      for (int cell = 0; cell < 32 * 4; cell++) {
        int[] lostByRow = new int[4];
        Arrays.fill(lostByRow, 1 << column);
        lostByRow[cell % 4] |= 1 << (cell / 4);
        assertThat(judge.check(lostByRow)).isTrue();
      }
    }
  }

  @ParameterizedTest
  @EnumSource
  void scatteredLossInTallBlockIsRestoredOrReported(Level level) {
    SplittableRandom random = new SplittableRandom(2);
    for (int columns = 4; columns <= 32; columns += 2) {
      int[] lostByRow = new int[random.nextInt(5, 14)];
      Judge judge = new Judge(level, columns, lostByRow.length);
      for (int trial = 0; trial < 50; trial++) {
        Arrays.fill(lostByRow, random.nextBoolean() ? 0 : 1 << random.nextInt(columns));
        for (int cells = random.nextInt(6); cells > 0; cells--) {
          lostByRow[random.nextInt(lostByRow.length)] ^= 1 << random.nextInt(columns);
        }
        judge.check(lostByRow);
      }
    }
  }

  @ParameterizedTest
  @CsvSource({"STRIPE,3", "MIRROR,2", "MIRROR,8", "RAID5,5", "RAID6,4", "RAID6,7", "PMDS,6"})
  void toleranceIsOneLessThanTheFewestColumnsThatLoseData(Level level, int columns) {
    Code code = Codes.of(level, columns);
    ParityChecks checks = new ParityChecks(level, columns, 4);
    for (int lost = 0; lost < 1 << columns; lost++) {
      int fewest = columns;
      for (int worse = lost; worse < 1 << columns; worse = (worse + 1) | lost) {
        if (!checks.determine(new int[] {worse, worse, worse, worse})) {
          fewest = Math.min(fewest, Integer.bitCount(worse ^ lost));
        }
      }
      assertThat(code.tolerance(lost)).as("without 0x%x", lost).isEqualTo(fewest - 1);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "STRIPE,3",
    "MIRROR,2",
    "MIRROR,6",
    "RAID5,3",
    "RAID6,4",
    "RAID6,7",
    "PMDS,5",
    "MIRROR,32",
    "RAID5,32",
    "RAID6,32",
    "PMDS,32"
  })
  void columnComesBackFromItsSourcesAlone(Level level, int columns) {
    Code code = Codes.of(level, columns, SCALAR);
    EncodedBlock encoded = new EncodedBlock(code, 2, CELL_BYTES);
    // A row of PMDS, taken alone, is a row of RAID5.
    ParityChecks row = new ParityChecks(level == Level.PMDS ? Level.RAID5 : level, columns, 1);
    for (int lost : setsOfUpTo(columns < 32 ? columns : 3, columns)) {
      for (int column = 0; column < code.dataColumns(); column++) {
        if (((lost >>> column) & 1) == 1) {
          assertThat(code.sources(column, lost) != 0).isEqualTo(determines(row, column, lost));
          if (code.sources(column, lost) != 0) {
            assertColumnDecodes(code, encoded, column, lost);
          }
        }
      }
    }
  }

  private static void assertColumnDecodes(Code code, EncodedBlock encoded, int column, int lost) {
    int sources = code.sources(column, lost);
    assertThat(sources & lost).isZero();
    assertThat(Integer.bitCount(sources))
        .isEqualTo(code.level() == Level.MIRROR ? 1 : code.dataColumns());
    int unread = ~sources & (-1 >>> (32 - code.columns()));
    byte[] block = encoded.damaged(new int[] {unread, unread});
    byte[] before = block.clone();
    byte[] target = new byte[2 * CELL_BYTES];
    Arrays.fill(target, (byte) 0x5a);

    code.decodeColumn(MemorySegment.ofArray(block), column, lost, MemorySegment.ofArray(target));

    assertThat(target).as("column %d without 0x%x", column, lost).isEqualTo(encoded.column(column));
    assertThat(block).isEqualTo(before);
  }

  /** One unknown has a single value if the other unknowns' factors do not span its own. */
  private static boolean determines(ParityChecks row, int column, int lost) {
    return row.rank(new int[] {lost}) > row.rank(new int[] {lost & ~(1 << column)});
  }

  private static List<Integer> setsOfUpTo(int size, int columns) {
    List<Integer> sets = new ArrayList<>(List.of(0));
    for (int column = 0; column < columns; column++) {
      for (int set : List.copyOf(sets)) {
        if (Integer.bitCount(set) < size) {
          sets.add(set | (1 << column));
        }
      }
    }
    return sets;
  }

  /** Holds a code, its matrix and its promise to the same verdict. */
  private record Judge(Level level, int columns, ParityChecks checks, EncodedBlock encoded) {
    Judge(Level level, int columns, int rows) {
      this(
          level,
          columns,
          new ParityChecks(level, columns, rows),
          new EncodedBlock(Codes.of(level, columns, SCALAR), rows, CELL_BYTES));
    }

    boolean check(int[] lostByRow) {
      boolean promised = promises(lostByRow);
      if (checks.determine(lostByRow) != promised) {
        throw new AssertionError("matrix and promise differ on " + Arrays.toString(lostByRow));
      }
      encoded.assertDecodes(lostByRow, promised);
      return promised;
    }

    private boolean promises(int[] lostByRow) {
      int[] rowsWithTwo = new int[lostByRow.length];
      for (int row = 0; row < lostByRow.length; row++) {
        int lost = lostByRow[row];
        int count = Integer.bitCount(lost);
        boolean promised =
            switch (level) {
              case STRIPE -> count == 0;
              case MIRROR -> Integer.bitCount(pairsOf(lost)) == count;
              case RAID5 -> count <= 1;
              case RAID6 -> count <= 2;
              case PMDS -> count <= 1 || (count == 2 && ++rowsWithTwo[row / 4] == 1);
            };
        if (!promised) {
          return false;
        }
      }
      return true;
    }

    private int pairsOf(int lost) {
      return (lost | (lost >>> (columns / 2))) & ((1 << (columns / 2)) - 1);
    }
  }
}
