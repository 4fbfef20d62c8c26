package org.wearaid.array.format;

import org.wearaid.erasure.Code;
import org.wearaid.erasure.Level;

/**
 * Where the cells of a commit lie. Its record and then its pages fill the fewest rows that hold
 * them, column after column, stepping over PMDS's global parity. The data cells after them are left
 * out: they count as zero and are neither written nor read.
 *
 * <p>A cell's <em>position</em> is {@code column * rows + row}.
 */
public record CommitShape(Code code, int rows, int pageCount) {

  public static CommitShape of(Code code, int pageCount) {
    int rows = Math.ceilDiv(pageCount + 1, code.dataColumns());
    while (pagesIn(code, rows) < pageCount) {
      rows++;
    }
    return new CommitShape(code, rows, pageCount);
  }

  /** How many pages fit beside the record in a commit of so many rows. */
  public static int pagesIn(Code code, int rows) {
    return rows * code.dataColumns() - globalCells(code, rows) - 1;
  }

  private static int globalCells(Code code, int rows) {
    return code.level() == Level.PMDS ? Math.ceilDiv(rows, code.stripeRows()) : 0;
  }

  /** All cells, parity and left-out ones too. */
  public int cellCount() {
    return rows * code.columns();
  }

  /** The positions below this are stored; from here to the first parity column they are not. */
  public int storedPositions() {
    return 1 + pageCount + globalCells(code, rows);
  }

  /** The position of a page. The record has position 0. */
  public int position(int pageIndex) {
    int cell = pageIndex + 1;
    int globals = globalCells(code, rows);
    if (globals == 0 || cell < rows) {
      return cell;
    }
    return cell + Math.min(globals, (cell - rows) / (code.stripeRows() - 1) + 1);
  }

  /** How many cells of a column are stored, from its top. */
  public int storedRows(int column) {
    int dataColumns = code.dataColumns();
    if (column >= dataColumns && code.level() != Level.MIRROR) {
      return rows;
    }
    return Math.clamp(storedPositions() - (long) (column % dataColumns) * rows, 0, rows);
  }

  /** How many of a column's stored cells are parity or copies. */
  public int parityRows(int column) {
    if (column >= code.dataColumns()) {
      return storedRows(column);
    }
    return column == 1 ? globalCells(code, rows) : 0;
  }

  /** How many data columns are stored in a row. */
  public int width(int row) {
    return Math.ceilDiv(storedPositions() - row, rows);
  }
}
