package org.wearaid.erasure;

import java.lang.foreign.MemorySegment;

/**
 * An erasure code over a grid of equal cells. Immutable and safe for all threads.
 *
 * <p>A <em>block</em> is {@code rows} rows of {@link #columns()} cells in one buffer, column after
 * column: the cell at (row, column) starts at byte {@code (column * rows + row) * cellBytes}. Its
 * stripes are groups of {@link #stripeRows()} rows from the top; the last may be shorter. Sets of
 * columns are bit masks, in which bit 31 is a column like any other.
 *
 * <p>The first {@link #dataColumns()} columns hold data d[0..k). The arithmetic is GF(256) modulo
 * 0x11d with generator g = 2, and is part of the stored format:
 *
 * <ul>
 *   <li>Mirror: column k + i equals column i.
 *   <li>RAID5, RAID6 and PMDS: column k is P, the XOR of the row's d[i].
 *   <li>RAID6: column k + 1 is Q, the sum of g^i * d[i].
 *   <li>PMDS: the cell in column 1 of a stripe's first row is the global parity. It counts as d[1]
 *       of its row, and makes the XOR of the Q sums of the stripe's rows zero.
 * </ul>
 */
public interface Code {
  int MAX_COLUMNS = 32;

  /** The column of PMDS's global parity. */
  int GLOBAL_PARITY_COLUMN = 1;

  Level level();

  int columns();

  int dataColumns();

  /** Rows that depend on each other: 4 for PMDS, otherwise 1. */
  int stripeRows();

  /** Whether the cell holds data rather than parity or a copy. Rows count from the block's top. */
  boolean holdsData(int row, int column);

  /** How many more whole columns may be lost in the worst case; -1 if these are too many. */
  int tolerance(int lostColumns);

  /** Computes every cell that does not hold data. */
  void encode(MemorySegment block, int rows, int cellBytes);

  /** Whether {@link #decode} can restore these cells, given as the lost columns of each row. */
  boolean canDecode(int[] lostByRow);

  /**
   * Restores every lost cell, parity too, of a block of {@code lostByRow.length} rows. Lost cells
   * may hold anything. Returns false, with the block unchanged, if the code cannot.
   */
  boolean decode(MemorySegment block, int cellBytes, int[] lostByRow);

  /**
   * The fewest columns from which {@link #decodeColumn} restores a lost data column, using each row
   * alone; 0 if there are none. {@code lostColumns} includes {@code column}.
   */
  int sources(int column, int lostColumns);

  /**
   * Writes the content of a lost data column to {@code target}, which is as long as a column. It
   * reads only the columns that {@link #sources} names, and leaves the block unchanged.
   */
  void decodeColumn(MemorySegment block, int column, int lostColumns, MemorySegment target);
}
