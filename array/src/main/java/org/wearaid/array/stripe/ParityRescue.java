package org.wearaid.array.stripe;

import static java.util.concurrent.CompletableFuture.completedFuture;

import java.lang.foreign.MemorySegment;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.agent.Futures;
import org.wearaid.array.format.CommitOutline;
import org.wearaid.array.format.CommitParity;
import org.wearaid.array.format.CommitRecord;
import org.wearaid.array.format.CommitShape;
import org.wearaid.array.format.Geometry;
import org.wearaid.array.format.Page;
import org.wearaid.array.format.StreamKind;
import org.wearaid.array.map.Segment;

/**
 * Restores a page of a checkpoint whose row is beyond repair, from the other rows of its commit and
 * the {@link CommitParity} that follows. Only the page's checksum vouches for the result, since a
 * metadata segment may hold records of an earlier life.
 */
record ParityRescue(
    Stripes stripes, Segment segment, long entry, int checksum, MemorySegment target) {
  /** Fills the target, and says whether its checksum holds. */
  CompletableFuture<Boolean> run() {
    RecordFinder finder =
        new RecordFinder(stripes.withoutSuspects(), _ -> true, true).within(segment);
    Geometry geometry = stripes.geometry();
    int endRow = Math.min(geometry.summaryRow(segment.layout()), row() + 1 + geometry.commitRows());
    AtomicInteger next = new AtomicInteger(row() + 1);
    AtomicBoolean found = new AtomicBoolean();
    return Futures.repeat(
            () ->
                next.get() >= endRow
                    ? completedFuture(false)
                    : finder
                        .find(segment, next.getAndIncrement())
                        .thenCompose(finding -> restore(finder, finding.record()))
                        .thenApply(
                            restored -> {
                              found.set(restored);
                              return !restored;
                            }))
        .thenApply(_ -> found.get());
  }

  private int row() {
    return stripes.geometry().rowOf(entry);
  }

  private CompletableFuture<Boolean> restore(RecordFinder finder, @Nullable CommitRecord parity) {
    if (parity == null || parity.stream() != StreamKind.METADATA || parity.echoes().isEmpty()) {
      return completedFuture(false);
    }
    CommitOutline commit = parity.echoes().getFirst().outline();
    CommitShape shape = commit.shape(segment.layout());
    int lost =
        IntStream.range(0, shape.pageCount())
            .filter(
                page ->
                    entry
                        == stripes
                            .geometry()
                            .entryOf(segment.layout(), segment.number(), commit.row(), shape, page))
            .findFirst()
            .orElse(-1);
    if (lost < 0) {
      return completedFuture(false);
    }
    int[] groups = CommitParity.groups(shape);
    return use(finder, parity.outline(), image -> target.copyFrom(image.page(groups[lost])))
        .thenCompose(
            _ ->
                use(
                    finder,
                    commit,
                    image ->
                        IntStream.range(0, groups.length)
                            .filter(page -> page != lost && groups[page] == groups[lost])
                            .forEach(page -> CommitParity.add(target, image.page(page)))))
        .thenApply(_ -> Page.checksum(target) == checksum);
  }

  private CompletableFuture<Boolean> use(
      RecordFinder finder, CommitOutline commit, Consumer<CommitImage> action) {
    return CommitImage.read(finder, segment, commit)
        .thenCompose(image -> image.askEveryone(image.allRows()))
        .thenApply(
            image -> {
              try (image) {
                action.accept(image);
                return true;
              }
            });
  }
}
