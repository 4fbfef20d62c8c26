package org.wearaid.array.stripe;

import static java.util.concurrent.CompletableFuture.completedFuture;

import java.lang.foreign.MemorySegment;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.format.CommitRecord;
import org.wearaid.array.format.Page;
import org.wearaid.array.format.Position;
import org.wearaid.array.map.Segment;
import org.wearaid.erasure.Code;

/**
 * Finds the record at a row, also when its own cell is missing or damaged. Only the record says how
 * wide its row is, so each width is tried until the record's checksum holds.
 *
 * @param isCurrent tells the records that count from those that are left over
 * @param checksEpochs whether that also rules out dropped commits, which a member that is out of
 *     service may still hold; only then is such a member searched
 */
public record RecordFinder(
    Stripes stripes, Predicate<CommitRecord> isCurrent, boolean checksEpochs) {

  /**
   * What a row holds.
   *
   * @param unreadable whether too many reads failed to tell that there is no record
   */
  public record Finding(@Nullable CommitRecord record, boolean unreadable) {}

  private enum Effort {
    CELL,
    ROW,
    STRIPE
  }

  /** Looks in all the parity that covers the row, too. */
  public CompletableFuture<Finding> find(Segment segment, int row) {
    return search(segment, row, Effort.STRIPE)
        .thenCompose(
            strict -> {
              Stripes wider =
                  (checksEpochs ? stripes.lastResort(segment) : stripes.vertical(segment))
                      .orElse(null);
              if (strict.record() != null || wider == null) {
                return completedFuture(strict);
              }
              return new RecordFinder(wider, isCurrent, checksEpochs)
                  .find(segment, row)
                  .thenApply(last -> last.record() == null ? strict : last);
            });
  }

  /** Looks in the row's parity only if the record's cell cannot be read. */
  public CompletableFuture<Finding> glance(Segment segment, int row) {
    return search(segment, row, Effort.CELL);
  }

  /** Looks in the row's parity also if the record's cell is silently wrong. */
  public CompletableFuture<Finding> findInRow(Segment segment, int row) {
    return search(segment, row, Effort.ROW);
  }

  /** Whether the row's first parity or copy is all zero, as it never is beside a record. */
  public CompletableFuture<Boolean> isBlank(Segment segment, int row) {
    Code code = segment.layout().code();
    int column = code.dataColumns();
    if (column == code.columns() || (stripes.lostColumns(segment) >>> column & 1) != 0) {
      return completedFuture(false);
    }
    MemorySegment page = stripes.buffers().take(1);
    return stripes
        .read(segment, column, row, page)
        .thenApply(wasRead -> wasRead && page.mismatch(Page.ZEROES) < 0)
        .whenComplete((_, _) -> stripes.buffers().give(page));
  }

  /** The record in a page that was read from this row, if there is one that counts. */
  @Nullable CommitRecord parse(MemorySegment page, Segment segment, int row) {
    CommitRecord record = CommitRecord.decode(page, stripes.spec().id());
    if (record == null) {
      return null;
    }
    Position at = record.position();
    return at.segment() == segment.number() && at.row() == row && isCurrent.test(record)
        ? record
        : null;
  }

  /** A finder that also insists on this life of the segment. */
  public RecordFinder within(Segment segment) {
    return new RecordFinder(
        stripes, isCurrent.and(record -> record.position().life() == segment.life()), checksEpochs);
  }

  private CompletableFuture<Finding> search(Segment segment, int row, Effort effort) {
    MemorySegment buffer = stripes.buffers().take(1);
    MemorySegment page = Page.at(buffer, 0);
    boolean lost = (stripes.lostColumns(segment) & 1) != 0;
    return (lost ? completedFuture(false) : stripes.read(segment, 0, row, page))
        .thenCompose(
            wasRead -> {
              CommitRecord record = wasRead ? parse(page, segment, row) : null;
              if (record != null || (wasRead && effort == Effort.CELL)) {
                return completedFuture(new Finding(record, false));
              }
              int widest = segment.layout().code().dataColumns();
              return Row.read(
                      stripes, segment, row, widest, cells -> decode(cells, segment, row, page))
                  .thenApply(
                      inRow -> {
                        if (inRow.record() != null && !lost) {
                          stripes.suspect(segment, row, 1);
                        }
                        return inRow;
                      });
            })
        .thenCompose(
            inRow ->
                effort == Effort.STRIPE ? widen(inRow, segment, row, page) : completedFuture(inRow))
        .whenComplete((_, _) -> stripes.buffers().give(buffer));
  }

  private CompletableFuture<Finding> widen(
      Finding inRow, Segment segment, int row, MemorySegment page) {
    if (inRow.record() != null || segment.layout().code().stripeRows() == 1) {
      return completedFuture(inRow);
    }
    return FirstStripe.restoreRecord(
            stripes, segment, row, page, guess -> parse(guess, segment, row) != null)
        .thenApply(found -> found ? new Finding(parse(page, segment, row), false) : inRow);
  }

  private Finding decode(Row cells, Segment segment, int row, MemorySegment page) {
    for (int width = segment.layout().code().dataColumns(); width > 0; width--) {
      if (cells.restore(0, width, page, guess -> parse(guess, segment, row) != null)) {
        return new Finding(parse(page, segment, row), false);
      }
    }
    return new Finding(null, !cells.determines(0));
  }
}
