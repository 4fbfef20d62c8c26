package org.wearaid.bench;

import static java.lang.foreign.ValueLayout.ADDRESS;
import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.lang.foreign.ValueLayout.JAVA_INT;

import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.SymbolLookup;
import java.lang.invoke.MethodHandle;

/** Calls into Intel's ISA-L. Columns are passed as arrays of pointers, aligned to 32 bytes. */
final class Isal {
  private static final int TABLE_BYTES = 32;
  private static final SymbolLookup LIBRARY = open();
  private static final FunctionDescriptor GENERATE =
      FunctionDescriptor.of(JAVA_INT, JAVA_INT, JAVA_INT, ADDRESS);
  private static final MethodHandle XOR_GEN = link("xor_gen", GENERATE);
  private static final MethodHandle PQ_GEN = link("pq_gen", GENERATE);
  private static final MethodHandle RS_MATRIX =
      link("gf_gen_rs_matrix", FunctionDescriptor.ofVoid(ADDRESS, JAVA_INT, JAVA_INT));
  private static final MethodHandle INVERT =
      link("gf_invert_matrix", FunctionDescriptor.of(JAVA_INT, ADDRESS, ADDRESS, JAVA_INT));
  private static final MethodHandle INIT_TABLES =
      link("ec_init_tables", FunctionDescriptor.ofVoid(JAVA_INT, JAVA_INT, ADDRESS, ADDRESS));
  private static final MethodHandle ENCODE_DATA =
      link(
          "ec_encode_data",
          FunctionDescriptor.ofVoid(JAVA_INT, JAVA_INT, JAVA_INT, ADDRESS, ADDRESS, ADDRESS));

  private Isal() {}

  /** Sets the last column to the XOR of the others. */
  static void xorGen(MemorySegment columns, int columnBytes) throws Throwable {
    check("xor_gen", (int) XOR_GEN.invokeExact(count(columns), columnBytes, columns));
  }

  /** Sets the last two columns to the P and Q of the others. */
  static void pqGen(MemorySegment columns, int columnBytes) throws Throwable {
    check("pq_gen", (int) PQ_GEN.invokeExact(count(columns), columnBytes, columns));
  }

  /** Sets each target to the sum of products of the sources that the tables describe. */
  static void encodeData(
      MemorySegment tables, MemorySegment sources, MemorySegment targets, int columnBytes)
      throws Throwable {
    ENCODE_DATA.invokeExact(columnBytes, count(sources), count(targets), tables, sources, targets);
  }

  /**
   * The tables that give lost data columns of a RAID6 from as many survivors as it has data
   * columns. The first two parity rows of ISA-L's Reed-Solomon matrix are P and Q.
   */
  static MemorySegment decodingTables(Arena arena, int[] survivors, int[] lost) throws Throwable {
    int k = survivors.length;
    MemorySegment encoding = arena.allocate((k + 2L) * k);
    RS_MATRIX.invokeExact(encoding, k + 2, k);
    MemorySegment inverse = arena.allocate((long) k * k);
    MemorySegment surviving = rows(arena, encoding, k, survivors);
    check("gf_invert_matrix", (int) INVERT.invokeExact(surviving, inverse, k));
    MemorySegment tables = arena.allocate((long) TABLE_BYTES * k * lost.length, TABLE_BYTES);
    INIT_TABLES.invokeExact(k, lost.length, rows(arena, inverse, k, lost), tables);
    return tables;
  }

  private static MemorySegment rows(Arena arena, MemorySegment matrix, long width, int[] rows) {
    MemorySegment chosen = arena.allocate(JAVA_BYTE, width * rows.length);
    for (int i = 0; i < rows.length; i++) {
      MemorySegment.copy(matrix, rows[i] * width, chosen, i * width, width);
    }
    return chosen;
  }

  private static int count(MemorySegment pointers) {
    return (int) (pointers.byteSize() / ADDRESS.byteSize());
  }

  private static void check(String function, int result) {
    if (result != 0) {
      throw new IllegalStateException(function + " returned " + result);
    }
  }

  private static SymbolLookup open() {
    try {
      return SymbolLookup.libraryLookup("libisal.so.2", Arena.global());
    } catch (IllegalArgumentException e) {
      throw new IllegalStateException("cannot load ISA-L; install the package libisal-dev", e);
    }
  }

  private static MethodHandle link(String name, FunctionDescriptor descriptor) {
    return Linker.nativeLinker().downcallHandle(LIBRARY.findOrThrow(name), descriptor);
  }
}
