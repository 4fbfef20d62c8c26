package org.wearaid.array.stripe;

import static java.util.concurrent.CompletableFuture.completedFuture;

import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.wearaid.array.agent.Futures;
import org.wearaid.array.format.CommitOutline;
import org.wearaid.array.format.CommitRecord;
import org.wearaid.array.format.Page;
import org.wearaid.array.format.Summary;
import org.wearaid.array.map.Segment;
import org.wearaid.array.stripe.RecordFinder.Finding;

/** Lists the commits of a segment: from its summary, or by going from record to record. */
public record SegmentIndex(RecordFinder finder) {

  /**
   * The records that follow one another from some row.
   *
   * @param endRow where no further one was found
   * @param unreadable whether that is because reads failed
   */
  public record Walk(List<CommitRecord> records, int endRow, boolean unreadable) {}

  /** An index of rows that are known to hold commits, so that no epoch needs checking. */
  public static SegmentIndex ofWritten(Stripes stripes) {
    return new SegmentIndex(new RecordFinder(stripes, _ -> true, false));
  }

  public int summaryRow(Segment segment) {
    return finder.stripes().geometry().summaryRow(segment.layout());
  }

  public CompletableFuture<Finding> summaryRecord(Segment segment) {
    return finder.within(segment).find(segment, summaryRow(segment));
  }

  /** What was made of a summary, and why there is nothing if it could not be read. */
  public record Listing<T>(Optional<T> found, ReadVerdict verdict) {}

  /**
   * Tries a reading of a sealed segment's summary, and again with a {@link ReadProbe} if it fails.
   */
  public <T> CompletableFuture<Listing<T>> probing(
      Segment segment, Supplier<CompletableFuture<Optional<T>>> reading) {
    AtomicReference<Optional<T>> found = new AtomicReference<>(Optional.empty());
    Supplier<CompletableFuture<Boolean>> attempt =
        () -> reading.get().thenApply(read -> found.updateAndGet(_ -> read).isPresent());
    return attempt
        .get()
        .thenCompose(
            ok ->
                ok
                    ? completedFuture(ReadVerdict.FOUND)
                    : new ReadProbe(finder.stripes(), segment, summaryRow(segment)).judge(attempt))
        .thenApply(verdict -> new Listing<>(Objects.requireNonNull(found.get()), verdict));
  }

  /** The summary of a sealed segment, if it can be read. */
  public CompletableFuture<Optional<Summary>> summary(Segment segment) {
    return summaryRecord(segment)
        .thenCompose(
            finding -> {
              CommitRecord record = finding.record();
              return record == null ? completedFuture(Optional.empty()) : summary(segment, record);
            });
  }

  /**
   * Every commit of a sealed segment, its summary last; empty unless the summary lists them all.
   */
  public CompletableFuture<Optional<List<CommitOutline>>> allCommits(Segment segment) {
    return summaryRecord(segment)
        .thenCompose(
            finding -> {
              CommitRecord record = finding.record();
              if (record == null) {
                return completedFuture(Optional.empty());
              }
              return summary(segment, record)
                  .thenApply(
                      read ->
                          read.filter(summary -> summary.isComplete(segment.layout()))
                              .map(summary -> followedBy(summary.commits(), record.outline())));
            });
  }

  private static List<CommitOutline> followedBy(List<CommitOutline> commits, CommitOutline last) {
    return Stream.concat(commits.stream(), Stream.of(last)).toList();
  }

  /** The summary that a record begins, if it can be read. */
  public CompletableFuture<Optional<Summary>> summary(Segment segment, CommitRecord record) {

    return CommitImage.read(finder, segment, record.outline())
        .thenCompose(image -> image.askEveryone(image.allRows()))
        .thenApply(
            image -> {
              try (image) {
                if (!image.isWhole()) {
                  return Optional.empty();
                }
                if (!image.isHeldWhole()) {
                  finder.stripes().suspect(segment, record.position().row(), 1);
                }
                int pageCount = record.pages().count();
                MemorySegment pages = MemorySegment.ofArray(new byte[pageCount * Page.BYTES]);
                for (int page = 0; page < pageCount; page++) {
                  Page.at(pages, page).copyFrom(image.page(page));
                }
                return Optional.of(Summary.decode(pages));
              }
            });
  }

  /** Follows the records that start from {@code firstRow} up to, but not at, {@code endRow}. */
  public CompletableFuture<Walk> walk(Segment segment, int firstRow, int endRow) {
    RecordFinder own = finder.within(segment);
    List<CommitRecord> records = new ArrayList<>();
    var cursor =
        new Object() {
          int row = firstRow;
          boolean unreadable;
        };
    return Futures.repeat(
            () ->
                cursor.row >= endRow
                    ? completedFuture(false)
                    : own.find(segment, cursor.row)
                        .thenApply(
                            finding -> {
                              CommitRecord record = finding.record();
                              if (record != null) {
                                records.add(record);
                                cursor.row = record.outline().endRow(segment.layout());
                              }
                              cursor.unreadable = finding.unreadable();
                              return record != null;
                            }))
        .thenApply(_ -> new Walk(records, cursor.row, cursor.unreadable));
  }

  /** The commit that a written row lies in, if its record or the summary can be read. */
  CompletableFuture<Optional<CommitOutline>> commitAt(Segment segment, int row, boolean sealed) {
    CompletableFuture<Optional<Summary>> summary =
        sealed ? summary(segment) : completedFuture(Optional.empty());
    return summary
        .thenCompose(
            found ->
                found.isPresent()
                    ? completedFuture(found.get().commits())
                    : walk(segment, 0, row + 1).thenApply(walk -> outlines(walk.records())))
        .thenApply(
            commits ->
                commits.stream()
                    .filter(commit -> commit.row() <= row && row < commit.endRow(segment.layout()))
                    .findFirst());
  }

  public static List<CommitOutline> outlines(List<CommitRecord> records) {
    return records.stream().map(CommitRecord::outline).toList();
  }
}
