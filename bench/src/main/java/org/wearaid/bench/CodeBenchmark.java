package org.wearaid.bench;

import static java.lang.foreign.ValueLayout.ADDRESS;
import static java.lang.foreign.ValueLayout.JAVA_BYTE;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import java.util.SplittableRandom;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.wearaid.erasure.Code;
import org.wearaid.erasure.Codes;
import org.wearaid.erasure.Level;

/**
 * Each job done by wearaid and by ISA-L, in the same memory. An operation is one byte of data, so
 * scores are bytes a second. scripts/bench pairs the methods by name.
 */
@State(Scope.Thread)
@OperationsPerInvocation(CodeBenchmark.DATA_COLUMNS * CodeBenchmark.COLUMN_BYTES)
public class CodeBenchmark {
  static final int DATA_COLUMNS = 6;
  static final int COLUMN_BYTES = 64 * 1024;

  private static final int CELL_BYTES = 4096;
  private static final int ROWS = COLUMN_BYTES / CELL_BYTES;
  private static final int[] LOST = {1, 4};
  private static final int[] SURVIVORS = {0, 2, 3, 5, 6, 7};

  private final Code raid5 = Codes.of(Level.RAID5, DATA_COLUMNS + 1);
  private final Code raid6 = Codes.of(Level.RAID6, DATA_COLUMNS + 2);
  private final int[] lostByRow = new int[ROWS];
  private final Arena arena = Arena.ofAuto();
  private final MemorySegment block = arena.allocate(8L * COLUMN_BYTES, CELL_BYTES);
  private final MemorySegment raid5Columns = pointers(0, 1, 2, 3, 4, 5, 6);
  private final MemorySegment raid6Columns = pointers(0, 1, 2, 3, 4, 5, 6, 7);
  private final MemorySegment survivors = pointers(SURVIVORS);
  private final MemorySegment lost = pointers(LOST);
  private MemorySegment tables = MemorySegment.NULL;

  /** Also refuses to measure unless both sides give the same bytes. */
  @Setup
  public void prepare() throws Throwable {
    System.out.println("kernel: " + Codes.kernelName());
    byte[] bytes = new byte[(int) block.byteSize()];
    new SplittableRandom(1).nextBytes(bytes);
    block.copyFrom(MemorySegment.ofArray(bytes));
    Arrays.fill(lostByRow, (1 << LOST[0]) | (1 << LOST[1]));
    tables = Isal.decodingTables(arena, SURVIVORS, LOST);

    pqIsal();
    checkRestores("xor_gen", this::xorIsal, DATA_COLUMNS);
    checkRestores("wearaid's XOR", this::xorWearaid, DATA_COLUMNS);
    checkRestores("wearaid's P+Q", this::pqWearaid, DATA_COLUMNS, DATA_COLUMNS + 1);
    checkRestores("ec_encode_data", this::decodeIsal, LOST);
    checkRestores("wearaid's decoding", this::decodeWearaid, LOST);
  }

  @Benchmark
  public void pqWearaid() {
    raid6.encode(block, ROWS, CELL_BYTES);
  }

  @Benchmark
  public void pqIsal() throws Throwable {
    Isal.pqGen(raid6Columns, COLUMN_BYTES);
  }

  @Benchmark
  public void xorWearaid() {
    raid5.encode(block, ROWS, CELL_BYTES);
  }

  @Benchmark
  public void xorIsal() throws Throwable {
    Isal.xorGen(raid5Columns, COLUMN_BYTES);
  }

  @Benchmark
  public boolean decodeWearaid() {
    return raid6.decode(block, CELL_BYTES, lostByRow);
  }

  @Benchmark
  public void decodeIsal() throws Throwable {
    Isal.encodeData(tables, survivors, lost, COLUMN_BYTES);
  }

  private void checkRestores(String name, Job job, int... columns) throws Throwable {
    byte[] expected = block.toArray(JAVA_BYTE);
    for (int column : columns) {
      column(column).fill((byte) 0x5a);
    }
    job.run();
    if (!Arrays.equals(block.toArray(JAVA_BYTE), expected)) {
      throw new IllegalStateException(name + " disagrees with pq_gen");
    }
  }

  private MemorySegment pointers(int... columns) {
    MemorySegment pointers = arena.allocate(ADDRESS, columns.length);
    for (int i = 0; i < columns.length; i++) {
      pointers.setAtIndex(ADDRESS, i, column(columns[i]));
    }
    return pointers;
  }

  private MemorySegment column(int column) {
    return block.asSlice((long) column * COLUMN_BYTES, COLUMN_BYTES);
  }

  private interface Job {
    void run() throws Throwable;
  }
}
