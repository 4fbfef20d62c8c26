package org.wearaid.erasure;

import static org.assertj.core.api.Assertions.assertThat;

import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import java.util.SplittableRandom;

/** Random data with its parity, from which tests take damaged copies. */
final class EncodedBlock {
  private final SplittableRandom random = new SplittableRandom(1);
  private final Code code;
  private final int rows;
  private final int cellBytes;
  private final byte[] bytes;

  EncodedBlock(Code code, int rows, int cellBytes) {
    this.code = code;
    this.rows = rows;
    this.cellBytes = cellBytes;
    this.bytes = new byte[code.columns() * rows * cellBytes];
    random.nextBytes(bytes);
    code.encode(MemorySegment.ofArray(bytes), rows, cellBytes);
  }

  byte[] column(int column) {
    return Arrays.copyOfRange(bytes, column * rows * cellBytes, (column + 1) * rows * cellBytes);
  }

  /** A copy in which every byte of the lost cells is wrong. */
  byte[] damaged(int[] lostByRow) {
    byte[] copy = bytes.clone();
    for (int row = 0; row < rows; row++) {
      for (int rest = lostByRow[row]; rest != 0; rest &= rest - 1) {
        int start = (Integer.numberOfTrailingZeros(rest) * rows + row) * cellBytes;
        for (int i = start; i < start + cellBytes; i++) {
          copy[i] = (byte) (copy[i] ^ random.nextInt(1, 256));
        }
      }
    }
    return copy;
  }

  /** Asserts that the cells come back exactly, or else that their loss is reported. */
  void assertDecodes(int[] lostByRow, boolean expected) {
    byte[] block = damaged(lostByRow);
    byte[] wanted = expected ? bytes : block.clone();
    boolean claimed = code.canDecode(lostByRow);
    boolean decoded = code.decode(MemorySegment.ofArray(block), cellBytes, lostByRow);
    // AssertJ only words the failure: it is too slow for every pattern.
    if (claimed != expected || decoded != expected || !Arrays.equals(block, wanted)) {
      String pattern = code + " without " + Arrays.toString(lostByRow);
      assertThat(claimed).as("canDecode, %s", pattern).isEqualTo(expected);
      assertThat(decoded).as("decode, %s", pattern).isEqualTo(expected);
      assertThat(block).as(pattern).isEqualTo(wanted);
    }
  }
}
