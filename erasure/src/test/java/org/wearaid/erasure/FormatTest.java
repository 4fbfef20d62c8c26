package org.wearaid.erasure;

import static org.assertj.core.api.Assertions.assertThat;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.SplittableRandom;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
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

  @ParameterizedTest
  @CsvSource({
    "STRIPE,2,2,8d535799",
    "MIRROR,4,2,8d5357998d535799",
    "RAID5,3,2,8d535799daca",
    "RAID6,6,2,8d53579919d7d30d1010916f",
    "PMDS,4,5,8d535799198ed30d85542f61d17f6b2ce18b6326"
  })
  void blockOfOneByteCellsHasItsKnownBytes(Level level, int columns, int rows, String hex) {
    assertThat(HexFormat.of().formatHex(encodePattern(level, columns, rows, 1))).isEqualTo(hex);
  }

  @ParameterizedTest
  @CsvSource({
    "RAID5,32,1,c775933c47904f05e46966e4b107201c",
    "RAID6,32,2,0fad5a5d430a29734845196df98d96a5",
    "PMDS,6,6,6a184fa37f60ed6ddcca2728925deb54"
  })
  void blockOfCellsThatFillVectorsHasItsKnownDigest(Level level, int columns, int rows, String hex)
      throws NoSuchAlgorithmException {
    byte[] block = encodePattern(level, columns, rows, 520);
    assertThat(HexFormat.of().formatHex(MessageDigest.getInstance("SHA-256").digest(block)))
        .startsWith(hex);
  }

  private static byte[] encodePattern(Level level, int columns, int rows, int cellBytes) {
    try (Arena arena = Arena.ofConfined()) {
      MemorySegment block = arena.allocate((long) columns * rows * cellBytes);
      for (int i = 0; i < block.byteSize(); i++) {
        block.set(ValueLayout.JAVA_BYTE, i, (byte) (i * i * 31 + i * 167 + 0x8d + (i >> 8)));
      }
      Codes.of(level, columns).encode(block, rows, cellBytes);
      return block.toArray(ValueLayout.JAVA_BYTE);
    }
  }
}
