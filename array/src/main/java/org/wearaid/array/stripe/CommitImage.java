package org.wearaid.array.stripe;

import static java.util.concurrent.CompletableFuture.completedFuture;

import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.agent.Futures;
import org.wearaid.array.format.CommitOutline;
import org.wearaid.array.format.CommitRecord;
import org.wearaid.array.format.CommitShape;
import org.wearaid.array.format.Page;
import org.wearaid.array.map.Segment;
import org.wearaid.erasure.Code;
import org.wearaid.erasure.Level;

/**
 * A whole commit as it should be: read from the members, checked against its checksums, and
 * restored from parity as far as the code allows. One thread uses it at a time.
 */
public final class CommitImage implements AutoCloseable {
  private static final int RECORD = -1;
  private static final int UNCHECKED = -2;

  private final RecordFinder finder;
  private final Stripes stripes;
  private final Segment segment;
  private final CommitOutline outline;
  private final CommitShape shape;
  private final Code code;
  private final MemorySegment asRead;
  private final MemorySegment restored;

  /** By position: the index of the page there, or RECORD, or UNCHECKED. */
  private final int[] contents;

  /** By position: whether the cell could not be read. */
  private final boolean[] unread;

  private final int lostColumns;
  private final BitSet brokenStripes = new BitSet();

  private CommitImage(RecordFinder finder, Segment segment, CommitOutline outline) {
    this.finder = finder.within(segment);
    this.stripes = finder.stripes();
    this.segment = segment;
    this.outline = outline;
    this.shape = outline.shape(segment.layout());
    this.code = shape.code();
    this.lostColumns = stripes.lostColumns(segment);
    this.asRead = stripes.buffers().take(shape.cellCount());
    this.restored = stripes.buffers().take(shape.cellCount());
    this.unread = new boolean[shape.cellCount()];
    this.contents = new int[shape.cellCount()];
    Arrays.fill(contents, UNCHECKED);
    contents[0] = RECORD;
    for (int page = 0; page < shape.pageCount(); page++) {
      contents[shape.position(page)] = page;
    }
  }

  public static CompletableFuture<CommitImage> read(
      RecordFinder finder, Segment segment, CommitOutline outline) {
    CommitImage image = new CommitImage(finder, segment, outline);
    List<CompletableFuture<Boolean>> columns = new ArrayList<>();
    for (int column = 0; column < image.code.columns(); column++) {
      columns.add(image.readColumn(column));
    }
    return Futures.all(columns).thenApply(_ -> image.restore());
  }

  private CompletableFuture<Boolean> readColumn(int column) {
    int top = column * shape.rows();
    int stored = shape.storedRows(column);
    Page.span(asRead, top + stored, shape.rows() - stored).fill((byte) 0);
    if (!wasAsked(column) || stored == 0) {
      Arrays.fill(unread, top, top + stored, true);
      return completedFuture(true);
    }
    return stripes
        .read(segment, column, outline.row(), Page.span(asRead, top, stored))
        .thenCompose(ok -> ok ? completedFuture(true) : readCellByCell(column));
  }

  /** One bad sector fails a long read, but must not cost the column's other cells. */
  private CompletableFuture<Boolean> readCellByCell(int column) {
    List<CompletableFuture<Boolean>> cells = new ArrayList<>();
    for (int row = 0; row < shape.storedRows(column); row++) {
      int position = column * shape.rows() + row;
      cells.add(
          stripes
              .read(segment, column, outline.row() + row, Page.at(asRead, position))
              .thenApply(
                  ok -> {
                    if (!ok) {
                      unread[position] = true;
                    }
                    return ok;
                  }));
    }
    return Futures.all(cells).thenApply(_ -> true);
  }

  private CommitImage restore() {
    for (int position = 0; position < unread.length; position++) {
      if (unread[position]) {
        // What the buffer held before must not decide the outcome.
        Page.at(asRead, position).fill((byte) 0);
      }
    }
    MemorySegment block = Page.span(restored, 0, shape.cellCount());
    block.copyFrom(Page.span(asRead, 0, shape.cellCount()));
    for (int top = 0; top < shape.rows(); top += code.stripeRows()) {
      boolean restoredAll = restoreStripe(top, Math.min(code.stripeRows(), shape.rows() - top));
      brokenStripes.set(top / code.stripeRows(), !restoredAll);
    }
    code.encode(block, shape.rows(), Page.BYTES);
    return this;
  }

  private boolean restoreStripe(int top, int rows) {
    int[] lostByRow = new int[rows];
    boolean dataLost = false;
    for (int column = 0; column < code.columns(); column++) {
      for (int row = 0; row < rows; row++) {
        int position = column * shape.rows() + top + row;
        if (unread[position] || !isRight(position, Page.at(asRead, position))) {
          lostByRow[row] |= 1 << column;
          dataLost |= contents[position] != UNCHECKED;
        }
      }
    }
    if (!dataLost || decode(top, lostByRow)) {
      return true;
    }
    // Parity has no checksum, so each parity cell in turn is taken to be wrong.
    for (int column = 0; column < code.columns(); column++) {
      for (int row = 0; row < rows; row++) {
        int[] guess = lostByRow.clone();
        guess[row] |= code.holdsData(top + row, column) ? 0 : 1 << column;
        if (guess[row] != lostByRow[row] && decode(top, guess)) {
          return true;
        }
      }
    }
    boolean allRight = true;
    for (int row = 0; row < rows; row++) {
      allRight &= restoreRow(top + row, lostByRow[row]);
    }
    return allRight;
  }

  /** Restores each cell that follows from its own row, whatever is lost elsewhere in the stripe. */
  private boolean restoreRow(int row, int lost) {
    MemorySegment buffer = stripes.buffers().take(code.columns() + 1);
    MemorySegment cells = Page.span(buffer, 0, code.columns());
    MemorySegment found = Page.at(buffer, code.columns());
    for (int column = 0; column < code.columns(); column++) {
      Page.at(cells, column).copyFrom(Page.at(asRead, (long) column * shape.rows() + row));
    }
    Row search = new Row(segment.layout(), cells, lost);
    boolean allRight = true;
    for (int left = lost; left != 0; left &= left - 1) {
      int column = Integer.numberOfTrailingZeros(left);
      int position = column * shape.rows() + row;
      if (isRight(position, Page.at(restored, position))) {
        continue;
      }
      if (search.restore(column, shape.width(row), found, cell -> isRight(position, cell))) {
        Page.at(restored, position).copyFrom(found);
      } else {
        allRight = false;
      }
    }
    stripes.buffers().give(buffer);
    return allRight;
  }

  /**
   * While any of these rows is broken, reads the commit again from farther afield: a member that is
   * out of service, or vertical parity, may have the last word on a cell.
   */
  public CompletableFuture<CommitImage> askEveryone(BitSet rows) {
    return askBeyond(stripes, rows);
  }

  private CompletableFuture<CommitImage> askBeyond(Stripes asked, BitSet rows) {
    Stripes wider = asked.lastResort(segment).orElse(null);
    if (wider == null || rows.stream().noneMatch(this::isBroken)) {
      return completedFuture(this);
    }
    return read(new RecordFinder(wider, finder.isCurrent(), false), segment, outline)
        .thenCompose(
            second -> {
              try (second) {
                adopt(second);
              }
              return askBeyond(wider, rows);
            });
  }

  public BitSet allRows() {
    BitSet rows = new BitSet();
    rows.set(0, shape.rows());
    return rows;
  }

  /** Does all that can be done for these rows, and says what to make of any that stay broken. */
  public CompletableFuture<ReadVerdict> settle(BitSet rows) {
    return askEveryone(rows)
        .thenCompose(_ -> probe(rows, () -> readAgain().thenCompose(_ -> askEveryone(rows))));
  }

  /** The same with the members in service alone, as they are read now. */
  public CompletableFuture<ReadVerdict> probeInService(BitSet rows) {
    return probe(rows, this::readAgain);
  }

  private CompletableFuture<ReadVerdict> probe(
      BitSet rows, Supplier<CompletableFuture<CommitImage>> retry) {
    int[] broken = rows.stream().filter(this::isBroken).toArray();
    if (broken.length == 0) {
      return completedFuture(ReadVerdict.FOUND);
    }
    int telling = IntStream.of(broken).filter(this::hasReadError).findFirst().orElse(broken[0]);
    return new ReadProbe(stripes, segment, outline.row() + telling)
        .judge(() -> retry.get().thenApply(_ -> rows.stream().noneMatch(this::isBroken)));
  }

  private CompletableFuture<CommitImage> readAgain() {
    return read(finder, segment, outline)
        .thenApply(
            second -> {
              try (second) {
                adopt(second);
              }
              return this;
            });
  }

  public boolean hasReadErrorInStripe(int row) {
    int top = row / code.stripeRows() * code.stripeRows();
    return IntStream.range(top, Math.min(top + code.stripeRows(), shape.rows()))
        .anyMatch(this::hasReadError);
  }

  /** Whether a member in service failed to read its cell of a row. */
  private boolean hasReadError(int row) {
    return IntStream.range(0, code.columns())
        .anyMatch(column -> wasAsked(column) && isUnread(column, row));
  }

  /** Takes the cells that came out right in another reading of the same commit. */
  private void adopt(CommitImage other) {
    brokenStripes.clear();
    for (int position = 0; position < contents.length; position++) {
      MemorySegment cell = Page.at(restored, position);
      if (!isRight(position, cell)
          && !isRight(position, cell.copyFrom(Page.at(other.restored, position)))) {
        brokenStripes.set(position % shape.rows() / code.stripeRows());
      }
    }
    code.encode(Page.span(restored, 0, shape.cellCount()), shape.rows(), Page.BYTES);
  }

  /** Decodes a stripe, keeps each lost cell that comes out right, and says whether all did. */
  private boolean decode(int top, int[] lostByRow) {
    if (!code.canDecode(lostByRow)) {
      return false;
    }
    int rows = lostByRow.length;
    MemorySegment buffer = stripes.buffers().take(rows * code.columns());
    MemorySegment stripe = Page.span(buffer, 0, (long) rows * code.columns());
    for (int column = 0; column < code.columns(); column++) {
      Page.span(stripe, (long) column * rows, rows)
          .copyFrom(Page.span(asRead, (long) column * shape.rows() + top, rows));
    }
    boolean allRight = code.decode(stripe, Page.BYTES, lostByRow);
    for (int row = 0; row < rows; row++) {
      for (int left = lostByRow[row]; left != 0; left &= left - 1) {
        int column = Integer.numberOfTrailingZeros(left);
        int position = column * shape.rows() + top + row;
        MemorySegment cell = Page.at(stripe, (long) column * rows + row);
        if (!isRight(position, cell)) {
          allRight = false;
        } else if (contents[position] != UNCHECKED) {
          Page.at(restored, position).copyFrom(cell);
        }
      }
    }
    stripes.buffers().give(buffer);
    return allRight;
  }

  private boolean isRight(int position, MemorySegment cell) {
    return switch (contents[position]) {
      case UNCHECKED -> true;
      case RECORD -> recordIn(cell) != null;
      default -> Page.checksum(cell) == outline.pages().checksum(contents[position]);
    };
  }

  private @Nullable CommitRecord recordIn(MemorySegment cell) {
    CommitRecord record = finder.parse(cell, segment, outline.row());
    boolean same =
        record != null
            && record.sequence() == outline.sequence()
            && record.pages().equals(outline.pages());
    return same ? record : null;
  }

  public CommitShape shape() {
    return shape;
  }

  /** Whether the record and every page came out right. */
  public boolean isWhole() {
    return brokenStripes.isEmpty();
  }

  /** Whether the cells of a row's stripe that could not be read are more than the code restores. */
  public boolean isUnreadable(int row) {
    int top = row / code.stripeRows() * code.stripeRows();
    int[] unreadByRow = new int[Math.min(code.stripeRows(), shape.rows() - top)];
    for (int i = 0; i < unreadByRow.length; i++) {
      for (int column = 0; column < code.columns(); column++) {
        unreadByRow[i] |= isUnread(column, top + i) ? 1 << column : 0;
      }
    }
    return !code.canDecode(unreadByRow);
  }

  /**
   * Whether a cell is known to be as it should be: by its checksum, or by those of all it is made
   * from.
   */
  public boolean isVerified(int column, int row) {
    if (!isBroken(row)) {
      return true;
    }
    int position = (column % code.dataColumns()) * shape.rows() + row;
    return (code.holdsData(row, column) || code.level() == Level.MIRROR)
        && isRight(position, Page.at(restored, position));
  }

  /** Whether some data cell in the row's stripe did not come out right. */
  public boolean isBroken(int row) {
    return brokenStripes.get(row / code.stripeRows());
  }

  /** Whether the column's member was in service, and so was read. */
  public boolean wasAsked(int column) {
    return ((lostColumns >>> column) & 1) == 0;
  }

  /** Whether the member failed to read a cell, or was not asked. */
  public boolean isUnread(int column, int row) {
    return unread[column * shape.rows() + row];
  }

  /** Whether every member that was asked holds all its cells as they should be. */
  boolean isHeldWhole() {
    for (int column = 0; column < code.columns(); column++) {
      for (int row = 0; wasAsked(column) && row < shape.storedRows(column); row++) {
        if (!isHeld(column, row)) {
          return false;
        }
      }
    }
    return true;
  }

  public @Nullable CommitRecord record() {
    return recordIn(Page.at(restored, 0));
  }

  /** Cells of a column as they should be. */
  public MemorySegment cells(int column, int firstRow, int rowCount) {
    return Page.span(restored, (long) column * shape.rows() + firstRow, rowCount);
  }

  public MemorySegment page(int pageIndex) {
    return Page.at(restored, shape.position(pageIndex));
  }

  /** Whether the member holds a stored cell as it should be. */
  public boolean isHeld(int column, int row) {
    int position = column * shape.rows() + row;
    return !unread[position] && Page.at(asRead, position).mismatch(Page.at(restored, position)) < 0;
  }

  @Override
  public void close() {
    stripes.buffers().give(asRead);
    stripes.buffers().give(restored);
  }
}
