package org.wearaid.array.stripe;

import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.Predicate;
import org.wearaid.array.agent.Futures;
import org.wearaid.array.format.Layout;
import org.wearaid.array.format.Page;
import org.wearaid.array.map.Segment;
import org.wearaid.erasure.Code;

/** All that can be read of one row, and the search in it for a cell's true content. */
final class Row {
  private final Layout layout;
  private final MemorySegment cells;
  private final int unread;

  Row(Layout layout, MemorySegment cells, int unread) {
    this.layout = layout;
    this.cells = cells;
    this.unread = unread;
  }

  /** Reads the cells that a row of this width stores, and lends them to {@code use}. */
  static <T> CompletableFuture<T> read(
      Stripes stripes, Segment segment, int row, int width, Function<Row, T> use) {
    int columns = segment.layout().code().columns();
    MemorySegment buffer = stripes.buffers().take(columns);
    MemorySegment cells = Page.span(buffer, 0, columns);
    return readCells(stripes, segment, row, width, cells)
        .thenApply(
            unread -> {
              T result = use.apply(new Row(segment.layout(), cells, unread));
              stripes.buffers().give(buffer);
              return result;
            });
  }

  /** Reads those cells, a page for each column, and gives the columns that could not be read. */
  static CompletableFuture<Integer> readCells(
      Stripes stripes, Segment segment, int row, int width, MemorySegment cells) {
    int lost = stripes.lostColumns(segment);
    List<CompletableFuture<Integer>> failures = new ArrayList<>();
    for (int left = segment.layout().storedColumns(width) & ~lost; left != 0; left &= left - 1) {
      int column = Integer.numberOfTrailingZeros(left);
      failures.add(
          stripes
              .read(segment, column, row, Page.at(cells, column))
              .thenApply(ok -> ok ? 0 : 1 << column));
    }
    return Futures.all(failures).thenApply(failed -> failed.stream().reduce(lost, (a, b) -> a | b));
  }

  /** Whether a data cell was read, or follows from those that were. */
  boolean determines(int column) {
    return ((unread >>> column) & 1) == 0 || layout.code().sources(column, unread) != 0;
  }

  /**
   * Looks for content of a data cell that {@code isRight} accepts: as it was read, from parity, and
   * from parity without each other cell in turn, which may be silently wrong. Later calls must not
   * give a greater width.
   */
  boolean restore(int column, int width, MemorySegment target, Predicate<MemorySegment> isRight) {
    if (((unread >>> column) & 1) == 0 && isRight.test(target.copyFrom(Page.at(cells, column)))) {
      return true;
    }
    Code code = layout.code();
    int stored = layout.storedColumns(width);
    Page.span(cells, width, code.dataColumns() - width).fill((byte) 0);
    int lost = (unread & stored) | (1 << column);
    if (decode(column, lost, target, isRight)) {
      return true;
    }
    for (int left = code.sources(column, lost) & stored; left != 0; left &= left - 1) {
      if (decode(column, lost | Integer.lowestOneBit(left), target, isRight)) {
        return true;
      }
    }
    return false;
  }

  private boolean decode(
      int column, int lost, MemorySegment target, Predicate<MemorySegment> isRight) {
    if (layout.code().sources(column, lost) == 0) {
      return false;
    }
    layout.code().decodeColumn(cells, column, lost, target);
    return isRight.test(target);
  }
}
