package org.wearaid.erasure;

import static org.assertj.core.api.Assertions.assertThat;

import java.lang.foreign.MemorySegment;
import java.util.SplittableRandom;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The bytes that go to the members. A change here makes existing arrays unreadable. */
class FormatTest {
  @ParameterizedTest
  @EnumSource
  void encodingKeepsTheDataAndMeetsEveryParityCheck(Level level) {
    SplittableRandom random = new SplittableRandom(3);
    int cellBytes = 3;
    for (int columns = 4; columns <= 32; columns += level == Level.MIRROR ? 2 : 1) {
      Code code = Codes.of(level, columns);
      for (int rows = 1; rows <= 9; rows++) {
        byte[] before = new byte[columns * rows * cellBytes];
        random.nextBytes(before);
        byte[] block = before.clone();

        code.encode(MemorySegment.ofArray(block), rows, cellBytes);

        ParityChecks checks = new ParityChecks(level, columns, rows);
        assertThat(checks.holdFor(block)).as("%s, %d rows", code, rows).isTrue();
        int parityBytes = 0;
        for (int i = 0; i < block.length; i++) {
          if (!code.holdsData(i / cellBytes % rows, i / cellBytes / rows)) {
            before[i] = block[i];
            parityBytes++;
          }
        }
        assertThat(block).isEqualTo(before);
        assertThat(parityBytes).isEqualTo(checks.count() * cellBytes);
      }
    }
  }
}
