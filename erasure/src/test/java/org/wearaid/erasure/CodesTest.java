package org.wearaid.erasure;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIndexOutOfBoundsException;

import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CodesTest {
  private final Code raid6 = Codes.of(Level.RAID6, 4);

  @ParameterizedTest
  @CsvSource({
    "STRIPE,1,1,1",
    "STRIPE,32,32,1",
    "MIRROR,2,1,1",
    "MIRROR,32,16,1",
    "RAID5,3,2,1",
    "RAID6,4,2,1",
    "RAID6,32,30,1",
    "PMDS,4,3,4",
    "PMDS,32,31,4"
  })
  void codeHasTheShapeOfItsLevel(Level level, int columns, int dataColumns, int stripeRows) {
    Code code = Codes.of(level, columns);

    assertThat(code.level()).isEqualTo(level);
    assertThat(code.columns()).isEqualTo(columns);
    assertThat(code.dataColumns()).isEqualTo(dataColumns);
    assertThat(code.stripeRows()).isEqualTo(stripeRows);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          STRIPE |  0 | stripe needs 1 to 32 members, not 0
          STRIPE | 33 | stripe needs 1 to 32 members, not 33
          MIRROR |  0 | mirror needs an even number of members from 2 to 32, not 0
          MIRROR |  3 | mirror needs an even number of members from 2 to 32, not 3
          RAID5  |  2 | raid5 needs 3 to 32 members, not 2
          RAID6  |  3 | raid6 needs 4 to 32 members, not 3
          PMDS   |  3 | pmds needs 4 to 32 members, not 3
          """)
  void wrongNumberOfMembersIsRefusedWithTheRightOne(Level level, int columns, String message) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Codes.of(level, columns))
        .withMessage(message);
  }

  @Test
  void shortBufferIsRefusedBeforeAnyByteIsWritten() {
    byte[] bytes = new byte[4 * 2 * 16 - 1];
    Arrays.fill(bytes, (byte) 7);
    MemorySegment block = MemorySegment.ofArray(bytes);

    assertThatIllegalArgumentException().isThrownBy(() -> raid6.encode(block, 2, 16));
    assertThatIllegalArgumentException().isThrownBy(() -> raid6.encode(block, -1, 16));
    assertThatIllegalArgumentException().isThrownBy(() -> raid6.encode(block, 1, 0));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> raid6.decode(block, 16, new int[] {1, 1}));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> raid6.decodeColumn(block, 0, 1, block.asSlice(0, 32)));
    assertThat(bytes).containsOnly(7);
  }

  @Test
  void bytesBeyondTheBlockAreLeftAlone() {
    byte[] bytes = {1, 2, 0, 0, 9};

    raid6.encode(MemorySegment.ofArray(bytes), 1, 1);

    assertThat(bytes).containsExactly(1, 2, 3, 5, 9);
  }

  @Test
  void columnMayBeDecodedIntoItsOwnPlace() {
    byte[] bytes = {0, 0, 3, 5};
    MemorySegment block = MemorySegment.ofArray(bytes);

    raid6.decodeColumn(block, 1, 0b11, block.asSlice(1, 1));

    assertThat(bytes).containsExactly(0, 2, 3, 5);
  }

  @Test
  void columnWithoutSourcesIsRefusedRatherThanGuessed() {
    MemorySegment block = MemorySegment.ofArray(new byte[4]);

    assertThatIllegalArgumentException()
        .isThrownBy(() -> raid6.decodeColumn(block, 0, 0b111, block.asSlice(0, 1)));
  }

  @Test
  void columnsThatTheCodeLacksAreRefused() {
    assertThatIllegalArgumentException().isThrownBy(() -> raid6.tolerance(1 << 4));
    assertThatIllegalArgumentException().isThrownBy(() -> raid6.canDecode(new int[] {1 << 31}));
    assertThatIllegalArgumentException().isThrownBy(() -> raid6.sources(0, 0b10001));
    assertThatIndexOutOfBoundsException().isThrownBy(() -> raid6.sources(2, 0b100));
    assertThatIndexOutOfBoundsException().isThrownBy(() -> raid6.holdsData(0, 4));
  }
}
