package org.wearaid.erasure;

import static org.assertj.core.api.Assertions.assertThat;
import static org.wearaid.erasure.VerticalSums.P;
import static org.wearaid.erasure.VerticalSums.Q;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class VerticalSumsTest {
  private static final int CELLS = 126;
  private static final int BYTES = 72;

  private final Arena arena = Arena.ofAuto();
  private final byte[][] cells = new byte[CELLS][BYTES];
  private final byte[][] parities = new byte[2][BYTES];

  VerticalSumsTest() {
    SplittableRandom random = new SplittableRandom(1);
    for (int index = 0; index < CELLS; index++) {
      random.nextBytes(cells[index]);
      for (int i = 0; i < BYTES; i++) {
        parities[P][i] ^= cells[index][i];
        parities[Q][i] ^= (byte) Galois.multiply(Galois.power(index), cells[index][i] & 0xff);
      }
    }
  }

  private VerticalSums sumsWithout(int x, int y) {
    VerticalSums sums = new VerticalSums(arena.allocate(VerticalSums.CELLS * BYTES));
    for (int index = CELLS - 1; index >= 0; index--) {
      if (index != x && index != y) {
        sums.add(index, MemorySegment.ofArray(cells[index]));
      }
    }
    sums.addParity(P, MemorySegment.ofArray(parities[P]));
    sums.addParity(Q, MemorySegment.ofArray(parities[Q]));
    return sums;
  }

  @Test
  void soundStripeAddsUpToZero() {
    assertThat(sumsWithout(-1, -1).isZero(P) && sumsWithout(-1, -1).isZero(Q)).isTrue();
    assertThat(sumsWithout(5, -1).isZero(P) || sumsWithout(5, -1).isZero(Q)).isFalse();
  }

  @Test
  void oneWrongCellIsLocatedAndCorrectedByEitherParity() {
    for (int x = 0; x < CELLS; x++) {
      VerticalSums sums = sumsWithout(x, -1);
      byte[] wrong = cells[(x + 1) % CELLS];
      sums.add(x, MemorySegment.ofArray(wrong));
      assertThat(IntStream.range(0, CELLS).filter(sums::blames)).containsExactly(x);
      for (int which : new int[] {P, Q}) {
        byte[] cell = wrong.clone();
        sums.correct(x, which, MemorySegment.ofArray(cell));
        assertThat(cell).isEqualTo(cells[x]);
      }
    }
  }

  @Test
  void twoLostCellsAreRestored() {
    for (int x = 0; x < CELLS; x++) {
      for (int y = x % 7; y < x; y += 7) {
        VerticalSums sums = sumsWithout(x, y);
        byte[][] found = new byte[2][BYTES];
        sums.correctBeside(x, y, MemorySegment.ofArray(found[0]));
        sums.correctBeside(y, x, MemorySegment.ofArray(found[1]));
        assertThat(found).isDeepEqualTo(new byte[][] {cells[x], cells[y]});
      }
    }
  }
}
