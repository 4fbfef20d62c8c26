package org.wearaid.erasure;

import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.util.Objects;

/**
 * The P and Q sums of a vertical stripe, whose cells arrive one at a time and in any order. One
 * thread uses it at a time.
 *
 * <p>The sums of all cells are the parities. With the stored parities added too, what is left is
 * the sums of the errors, where a cell that was not added counts as wrongly zero.
 */
public final class VerticalSums {
  public static final int P = 0;
  public static final int Q = 1;

  /** How many cells of memory it needs. */
  public static final int CELLS = 3;

  /** Cells have indices below this, since the powers of g then repeat. */
  public static final int MOST_CELLS = Galois.SIZE - 1;

  private static final int WORK = 2;

  private final MemorySegment memory;
  private final long cellBytes;

  /** Starts from zero, in the given memory. */
  public VerticalSums(MemorySegment memory) {
    this.memory = memory.fill((byte) 0);
    this.cellBytes = memory.byteSize() / CELLS;
  }

  public void add(int index, MemorySegment cell) {
    addParity(P, cell);
    multiply(WORK, weight(index));
    addTo(Q, WORK);
  }

  /** Adds the stored {@link #P} or {@link #Q}. */
  public void addParity(int which, MemorySegment parity) {
    sum(WORK).copyFrom(parity);
    addTo(which, WORK);
  }

  /** {@link #P} or {@link #Q} so far. */
  public MemorySegment sum(int which) {
    return memory.asSlice(which * cellBytes, cellBytes);
  }

  public boolean isZero(int which) {
    return sum(which).mismatch(sum(WORK).fill((byte) 0)) < 0;
  }

  /** With both parities added: whether an error in this cell alone explains the sums. */
  public boolean blames(int index) {
    multiply(P, weight(index));
    return sum(WORK).mismatch(sum(Q)) < 0;
  }

  /** Puts a cell right by one parity, if no other cell is wrong. */
  public void correct(int index, int which, MemorySegment cell) {
    multiply(which, which == P ? 1 : Galois.inverse(weight(index)));
    applyTo(cell);
  }

  /**
   * Puts a cell x right by both parities, if no other than y is wrong. Its error is (Q + g^y P) /
   * (g^x + g^y).
   */
  public void correctBeside(int index, int otherIndex, MemorySegment cell) {
    multiply(P, weight(otherIndex));
    addTo(WORK, Q);
    multiply(WORK, Galois.inverse(weight(index) ^ weight(otherIndex)));
    applyTo(cell);
  }

  private static int weight(int index) {
    return Galois.power(Objects.checkIndex(index, MOST_CELLS));
  }

  private void multiply(int source, int factor) {
    Codes.KERNEL.weigh(
        memory, 0, cellBytes, cellBytes, 0, source * cellBytes, factor, memory, WORK * cellBytes);
  }

  private void addTo(int target, int source) {
    int both = (1 << target) | (1 << source);
    Codes.KERNEL.xor(memory, 0, cellBytes, cellBytes, both, memory, target * cellBytes);
  }

  private void applyTo(MemorySegment cell) {
    MemorySegment error = sum(WORK);
    for (long i = 0; i < cellBytes; i++) {
      byte right =
          (byte) (cell.get(ValueLayout.JAVA_BYTE, i) ^ error.get(ValueLayout.JAVA_BYTE, i));
      cell.set(ValueLayout.JAVA_BYTE, i, right);
    }
  }
}
