package org.wearaid.array.stripe;

import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.wearaid.array.agent.Futures;
import org.wearaid.array.format.CommitRecord;
import org.wearaid.array.format.CommitShape;
import org.wearaid.array.format.Layout;
import org.wearaid.array.format.Page;
import org.wearaid.array.map.Segment;
import org.wearaid.erasure.Code;

/**
 * Restores a record with the help of PMDS's global parity, when two cells of its row are lost. The
 * stripe's shape is unknown, so each is tried, on the first bytes of the cells before the rest.
 */
final class FirstStripe {
  private static final int PROBE_BYTES = Long.BYTES;

  private final Layout layout;
  private final Code code;
  private final MemorySegment cells;
  private final MemorySegment scratch;
  private final int[] unreadByRow;

  private FirstStripe(
      Layout layout, MemorySegment cells, MemorySegment scratch, int[] unreadByRow) {
    this.layout = layout;
    this.code = layout.code();
    this.cells = cells;
    this.scratch = scratch;
    this.unreadByRow = unreadByRow;
  }

  /** Says whether {@code target} now holds a page that {@code isRecord} accepts. */
  static CompletableFuture<Boolean> restoreRecord(
      Stripes stripes,
      Segment segment,
      int top,
      MemorySegment target,
      Predicate<MemorySegment> isRecord) {
    Code code = segment.layout().code();
    int cellCount = code.stripeRows() * code.columns();
    MemorySegment buffer = stripes.buffers().take(2 * cellCount);
    List<CompletableFuture<Integer>> rows = new ArrayList<>();
    for (int row = 0; row < code.stripeRows(); row++) {
      MemorySegment rowCells = Page.span(buffer, (long) row * code.columns(), code.columns());
      rows.add(Row.readCells(stripes, segment, top + row, code.dataColumns(), rowCells));
    }
    return Futures.all(rows)
        .thenApply(
            unread -> {
              int[] unreadByRow = unread.stream().mapToInt(Integer::intValue).toArray();
              MemorySegment scratch = Page.span(buffer, cellCount, cellCount);
              boolean found =
                  new FirstStripe(segment.layout(), buffer, scratch, unreadByRow)
                      .search(target, isRecord);
              stripes.buffers().give(buffer);
              return found;
            });
  }

  private boolean search(MemorySegment target, Predicate<MemorySegment> isRecord) {
    for (List<Integer> widths : shapes()) {
      int[] lostByRow = new int[widths.size()];
      for (int row = 0; row < lostByRow.length; row++) {
        lostByRow[row] = unreadByRow[row] & layout.storedColumns(widths.get(row));
      }
      int lostInFirstRow = lostByRow[0] | 1;
      for (int left = layout.storedColumns(widths.getFirst()); left != 0; left &= left - 1) {
        lostByRow[0] = lostInFirstRow | Integer.lowestOneBit(left);
        if (decode(widths, lostByRow, PROBE_BYTES)
            && CommitRecord.mayBegin(scratch)
            && decode(widths, lostByRow, Page.BYTES)
            && isRecord.test(target.copyFrom(Page.at(scratch, 0)))) {
          return true;
        }
      }
    }
    return false;
  }

  /** The widths of its rows, for each shape that a commit's first stripe can have. */
  private Set<List<Integer>> shapes() {
    Set<List<Integer>> shapes = new LinkedHashSet<>();
    // Longer commits are full in their first rows, or lack only their last column there.
    int pages = CommitShape.pagesIn(code, Math.max(code.dataColumns(), 2 * code.stripeRows()));
    for (int pageCount = 0; pageCount <= pages; pageCount++) {
      CommitShape shape = CommitShape.of(code, pageCount);
      int rows = Math.min(shape.rows(), code.stripeRows());
      shapes.add(IntStream.range(0, rows).mapToObj(shape::width).toList());
    }
    return shapes;
  }

  private boolean decode(List<Integer> widths, int[] lostByRow, int cellBytes) {
    if (!code.canDecode(lostByRow)) {
      return false;
    }
    int rows = widths.size();
    MemorySegment block =
        scratch.asSlice(0, (long) rows * code.columns() * cellBytes).fill((byte) 0);
    for (int row = 0; row < rows; row++) {
      for (int left = layout.storedColumns(widths.get(row)); left != 0; left &= left - 1) {
        long column = Integer.numberOfTrailingZeros(left);
        long from = (row * (long) code.columns() + column) * Page.BYTES;
        MemorySegment.copy(cells, from, block, (column * rows + row) * cellBytes, cellBytes);
      }
    }
    return code.decode(block, cellBytes, lostByRow);
  }
}
