package org.wearaid.array.stripe;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.wearaid.erasure.VerticalSums.P;
import static org.wearaid.erasure.VerticalSums.Q;

import java.lang.foreign.MemorySegment;
import java.util.BitSet;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.agent.Futures;
import org.wearaid.array.format.ColumnHeader;
import org.wearaid.array.format.Page;
import org.wearaid.array.format.VerticalShape;
import org.wearaid.erasure.VerticalSums;

/** One pass down a column that sums some of its vertical stripes. One thread at a time. */
final class VerticalScan {
  private static final int MOST_RUN_PAGES = 128;

  private static final class Stripe {
    final VerticalSums sums;

    /** The indices of the cells that could not be read. */
    final BitSet unread = new BitSet();

    /** Those that were read, and have their checksums. */
    final BitSet parities = new BitSet();

    Stripe(MemorySegment memory) {
      sums = new VerticalSums(memory);
    }
  }

  private final VerticalColumn column;
  private final VerticalShape shape;
  private final ColumnHeader header;
  private final int firstRow;
  private final MemorySegment target;
  private final int targetRows;
  private final MemorySegment buffer;
  private final Map<Integer, Stripe> byNumber = new HashMap<>();
  private final BitSet ahead = new BitSet();
  private final BitSet unreadRows = new BitSet();

  /** Of the stripes of so many rows from {@code firstRow}; as many as fit go into the target. */
  private VerticalScan(
      VerticalColumn column,
      ColumnHeader header,
      int firstRow,
      int rowCount,
      MemorySegment target) {
    this.column = column;
    this.shape = column.shape();
    this.header = header;
    this.firstRow = firstRow;
    this.target = target.fill((byte) 0);
    this.targetRows = Math.toIntExact(target.byteSize() / Page.BYTES);
    int stripeCount = Math.min(rowCount, shape.stripeCount());
    this.buffer =
        column.stripes().buffers().take(MOST_RUN_PAGES + stripeCount * VerticalSums.CELLS);
    int endRow = shape.reserveRow() + header.checksums().size();
    for (int i = 0; i < stripeCount; i++) {
      int number = shape.stripeOf(firstRow + i);
      long firstPage = MOST_RUN_PAGES + (long) i * VerticalSums.CELLS;
      byNumber.put(number, new Stripe(Page.span(buffer, firstPage, VerticalSums.CELLS)));
      for (int row = number; row < endRow; row += shape.stripeCount()) {
        ahead.set(row, row >= shape.reserveRow() || header.rows().get(row));
      }
    }
    ahead.set(firstRow, firstRow + targetRows);
  }

  /** Fills the target with the cells from a row on, and says whether it has them all. */
  static CompletableFuture<Boolean> correct(
      VerticalColumn column, ColumnHeader header, int row, MemorySegment target) {
    int rowCount = Math.toIntExact(target.byteSize() / Page.BYTES);
    VerticalScan scan = new VerticalScan(column, header, row, rowCount, target);
    return scan.run(
        () -> IntStream.range(row, row + rowCount).filter(scan::correct).count() == rowCount);
  }

  static CompletableFuture<Integer> countUnsound(VerticalColumn column, ColumnHeader header) {
    MemorySegment nothing = MemorySegment.ofArray(new byte[0]);
    VerticalScan scan = new VerticalScan(column, header, 0, column.shape().stripeCount(), nothing);
    return scan.run(() -> (int) scan.byNumber.values().stream().filter(scan::isUnsound).count());
  }

  private <T> CompletableFuture<T> run(Supplier<T> conclusion) {
    return Futures.repeat(this::readRun)
        .thenApply(
            _ -> {
              T result = conclusion.get();
              column.stripes().buffers().give(buffer);
              return result;
            });
  }

  private CompletableFuture<Boolean> readRun() {
    int top = ahead.nextSetBit(0);
    if (top < 0) {
      return completedFuture(false);
    }
    int count = Math.min(MOST_RUN_PAGES, ahead.nextClearBit(top) - top);
    ahead.clear(top, top + count);
    return column
        .readRaw(top, Page.span(buffer, 0, count))
        .thenCompose(
            wasRead ->
                wasRead || count == 1
                    ? completedFuture(Collections.nCopies(count, wasRead))
                    : readCellByCell(top, count))
        .thenApply(
            wereRead -> {
              for (int i = 0; i < count; i++) {
                take(top + i, wereRead.get(i) ? Page.at(buffer, i) : null);
              }
              return true;
            });
  }

  private CompletableFuture<List<Boolean>> readCellByCell(int top, int count) {
    return Futures.all(
        IntStream.range(0, count)
            .mapToObj(i -> column.readRaw(top + i, Page.at(buffer, i)))
            .toList());
  }

  private Stripe stripeOf(int row) {
    return Objects.requireNonNull(byNumber.get(shape.stripeOf(row)));
  }

  private void take(int row, @Nullable MemorySegment cell) {
    Stripe stripe = stripeOf(row);
    if (cell == null) {
      unreadRows.set(row);
      if (header.rows().get(row)) {
        stripe.unread.set(shape.indexOf(row));
      }
      return;
    }
    if (row >= firstRow && row < firstRow + targetRows) {
      Page.at(target, row - firstRow).copyFrom(cell);
    }
    int parityPage = row - shape.reserveRow();
    if (header.rows().get(row)) {
      stripe.sums.add(shape.indexOf(row), cell);
    } else if (parityPage >= 0
        && parityPage < header.checksums().size()
        && Page.checksum(cell) == header.checksums().get(parityPage)) {
      stripe.sums.addParity(shape.parityOf(row), cell);
      stripe.parities.set(shape.parityOf(row));
    }
  }

  /** Takes a cell to be wrong even if it was read, and says whether the target has it now. */
  private boolean correct(int row) {
    Stripe stripe = stripeOf(row);
    int index = shape.indexOf(row);
    int[] others = stripe.unread.stream().filter(other -> other != index).toArray();
    boolean wasRead = !unreadRows.get(row);
    int parities = stripe.parities.cardinality();
    if (!header.rows().get(row) || others.length >= parities) {
      return wasRead;
    }
    MemorySegment cell = Page.at(target, row - firstRow);
    if (others.length == 1) {
      stripe.sums.correctBeside(index, others[0], cell);
    } else if (parities == 1 || stripe.sums.blames(index)) {
      stripe.sums.correct(index, stripe.parities.get(P) ? P : Q, cell);
    } else {
      return wasRead;
    }
    return true;
  }

  private boolean isUnsound(Stripe stripe) {
    return !stripe.unread.isEmpty()
        || stripe.parities.cardinality() < header.parities()
        || !stripe.parities.stream().allMatch(stripe.sums::isZero);
  }
}
