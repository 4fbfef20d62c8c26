package org.wearaid.array.repair;

import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.wearaid.array.format.ColumnHeader;
import org.wearaid.array.format.Page;
import org.wearaid.array.format.Position;
import org.wearaid.array.format.VerticalShape;
import org.wearaid.array.member.Member;
import org.wearaid.array.stripe.VerticalColumn;
import org.wearaid.erasure.VerticalSums;

/** The vertical parity of one column in the making. Cells may be added from any thread. */
final class ColumnSums {
  private final VerticalColumn column;
  private final VerticalShape shape;
  private final int parities;
  private final MemorySegment buffer;
  private final List<VerticalSums> stripes = new ArrayList<>();
  private final BitSet rows = new BitSet();

  ColumnSums(VerticalColumn column, int parities) {
    this.column = column;
    this.shape = column.stripes().geometry().vertical();
    this.parities = parities;
    int count = shape.stripeCount();
    this.buffer = column.stripes().buffers().take(1 + count * (parities + VerticalSums.CELLS));
    for (long page = 1L + parityPages(); stripes.size() < count; page += VerticalSums.CELLS) {
      stripes.add(new VerticalSums(Page.span(buffer, page, VerticalSums.CELLS)));
    }
  }

  Member member() {
    return column.member();
  }

  private int parityPages() {
    return parities * shape.stripeCount();
  }

  synchronized void add(int row, MemorySegment cell) {
    if (rows.get(row) || row >= shape.reserveRow()) {
      throw new IllegalStateException("row " + row + " cannot be added to vertical parity");
    }
    rows.set(row);
    stripes.get(shape.stripeOf(row)).add(shape.indexOf(row), cell);
  }

  CompletableFuture<Optional<IOException>> eraseHeader() {
    return column.write(shape.headerRow(), Page.at(buffer, 0).fill((byte) 0));
  }

  CompletableFuture<Optional<IOException>> writeParity() {
    return column.write(shape.reserveRow(), parity());
  }

  private synchronized MemorySegment parity() {
    MemorySegment pages = Page.span(buffer, 1, parityPages());
    for (int page = 0; page < parityPages(); page++) {
      int row = shape.reserveRow() + page;
      Page.at(pages, page).copyFrom(stripes.get(shape.stripeOf(row)).sum(shape.parityOf(row)));
    }
    return pages;
  }

  /** After {@link #writeParity}. */
  CompletableFuture<Optional<IOException>> writeHeader() {
    List<Integer> checksums =
        IntStream.rangeClosed(1, parityPages())
            .mapToObj(page -> Page.checksum(Page.at(buffer, page)))
            .toList();
    Position position = column.segment().position(shape.headerRow());
    new ColumnHeader(position, member().id(), parities, checksums, rows)
        .encode(Page.at(buffer, 0), column.stripes().spec().id());
    return column.write(shape.headerRow(), Page.at(buffer, 0));
  }

  /** Once nothing of it is in flight. */
  void close() {
    column.stripes().buffers().give(buffer);
  }
}
