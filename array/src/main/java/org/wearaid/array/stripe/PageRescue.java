package org.wearaid.array.stripe;

import static java.util.concurrent.CompletableFuture.completedFuture;

import java.lang.foreign.MemorySegment;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.agent.ReadBudget;
import org.wearaid.array.format.CommitOutline;
import org.wearaid.array.format.MapEntry;
import org.wearaid.array.format.Page;
import org.wearaid.array.map.Segment;

/**
 * The last resort for one page whose plain read failed: everything that its code can do.
 *
 * @param sealed whether the segment has a summary of this life
 */
record PageRescue(
    Stripes stripes,
    Segment segment,
    boolean sealed,
    long entry,
    int checksum,
    MemorySegment target) {

  /** About what whole commits or the columns of vertical stripes take while they are read. */
  private static final int THOROUGH_PAGES = 2048;

  /**
   * Fills the target if it can.
   *
   * @param nearby what a probe has just found in the rows before, to go by if it cannot; or null
   */
  CompletableFuture<ReadVerdict> run(@Nullable ReadVerdict nearby) {
    ReadBudget budget = stripes.buffers().readBudget();
    return budget
        .within(2 * segment.layout().code().columns(), this::fromRow)
        .thenCompose(
            found ->
                found
                    ? completedFuture(ReadVerdict.FOUND)
                    : budget.within(
                        THOROUGH_PAGES,
                        () ->
                            nearby == null
                                ? new ReadProbe(stripes, segment, row()).judge(this::fromAnywhere)
                                : fromAnywhere().thenApply(ok -> ok ? ReadVerdict.FOUND : nearby)));
  }

  private CompletableFuture<Boolean> fromAnywhere() {
    return fromEachReach()
        .thenCompose(
            found ->
                found || !segment.isMetadata()
                    ? completedFuture(found)
                    : new ParityRescue(stripes, segment, entry, checksum, target).run());
  }

  private CompletableFuture<Boolean> fromEachReach() {
    return fromStripe()
        .thenCompose(
            found ->
                found
                    ? completedFuture(true)
                    : stripes
                        .lastResort(segment)
                        .map(
                            all ->
                                new PageRescue(all, segment, sealed, entry, checksum, target)
                                    .fromEachReach())
                        .orElseGet(() -> completedFuture(false)));
  }

  private CompletableFuture<Boolean> fromRow() {
    int width = MapEntry.width(entry);
    return Row.read(
        stripes,
        segment,
        row(),
        width,
        cells -> cells.restore(column(), width, target, this::isRight));
  }

  private CompletableFuture<Boolean> fromStripe() {
    return fromRow()
        .thenCompose(
            found ->
                found || segment.layout().code().stripeRows() == 1
                    ? completedFuture(found)
                    : fromWholeStripe());
  }

  /**
   * A global parity needs the other rows of the stripe, and only the commit says which they are.
   */
  private CompletableFuture<Boolean> fromWholeStripe() {
    SegmentIndex index = SegmentIndex.ofWritten(stripes);
    return index
        .commitAt(segment, row(), sealed)
        .thenCompose(
            commit -> commit.isEmpty() ? completedFuture(false) : fromCommit(index, commit.get()));
  }

  private CompletableFuture<Boolean> fromCommit(SegmentIndex index, CommitOutline commit) {
    return CommitImage.read(index.finder(), segment, commit)
        .thenApply(
            image -> {
              try (image) {
                return isRight(target.copyFrom(image.cells(column(), row() - commit.row(), 1)));
              }
            });
  }

  private int row() {
    return stripes.geometry().rowOf(entry);
  }

  private int column() {
    return segment.layout().column(segment.number(), MapEntry.slot(entry));
  }

  private boolean isRight(MemorySegment page) {
    return Page.checksum(page) == checksum;
  }
}
