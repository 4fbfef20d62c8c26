package org.wearaid.array.recovery;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.agent.Driver;
import org.wearaid.array.agent.Futures;
import org.wearaid.array.format.CommitOutline;
import org.wearaid.array.format.CommitRecord;
import org.wearaid.array.format.Position;
import org.wearaid.array.format.StreamKind;
import org.wearaid.array.format.Summary;
import org.wearaid.array.map.Segment;
import org.wearaid.array.stripe.RecordFinder;
import org.wearaid.array.stripe.RecordFinder.Finding;
import org.wearaid.array.stripe.SegmentIndex;

/**
 * Finds the commits after a checkpoint, and the highest sequence that any record says was durable.
 * It looks past the point where a stream breaks off, since a later record there shows that the
 * break is damage and not a torn tail.
 */
final class LogScan {
  private static final int PARALLEL_READS = 64;
  private static final int MOST_SEGMENTS_PROBED = 4096;

  /**
   * A commit that may be replayed.
   *
   * @param record null if it is known from a summary alone
   */
  record Found(Segment segment, CommitOutline outline, @Nullable CommitRecord record) {}

  private final RecordFinder finder;
  private final SegmentIndex index;
  private final Driver driver;
  private long durableSequence;
  private boolean unreadable;

  LogScan(RecordFinder finder, Driver driver, long durableSequence) {
    this.finder = finder;
    this.index = new SegmentIndex(finder);
    this.driver = driver;
    this.durableSequence = durableSequence;
  }

  long durableSequence() {
    return durableSequence;
  }

  /** Whether failed reads hide where a stream ends. */
  boolean isUncertain() {
    return unreadable;
  }

  /** A stream's commits from a position on, in order, with gaps where some were not found. */
  Queue<Found> follow(Position start, StreamKind stream) {
    Queue<Found> found = new ArrayDeque<>();
    for (Position at = start; at != null; ) {
      at = followSegment(new Segment(at, stream), at.row(), found);
    }
    return found;
  }

  private @Nullable Position followSegment(Segment segment, int firstRow, Queue<Found> found) {
    Finding last = driver.await(index.summaryRecord(segment));
    CommitRecord summaryRecord = last.record();
    Optional<Summary> summary =
        summaryRecord == null
            ? Optional.empty()
            : driver.await(index.summary(segment, summaryRecord));
    if (summary.isPresent()) {
      summary.get().commits().stream()
          .filter(commit -> commit.row() >= firstRow)
          .forEach(commit -> found.add(new Found(segment, commit, null)));
    } else {
      int endRow = walk(segment, firstRow, found);
      boolean full = finder.stripes().geometry().commitPages(segment.layout(), endRow) < 1;
      unreadable |= full && last.unreadable();
    }
    if (summaryRecord == null) {
      return null;
    }
    add(segment, summaryRecord, found);
    return summaryRecord.successor();
  }

  private int walk(Segment segment, int firstRow, Queue<Found> found) {
    int summaryRow = index.summaryRow(segment);
    SegmentIndex.Walk walk = driver.await(index.walk(segment, firstRow, summaryRow));
    walk.records().forEach(record -> add(segment, record, found));
    unreadable |= walk.unreadable();
    RecordFinder own = finder.within(segment);
    int next = walk.endRow() + 1;
    for (CommitRecord record : search(summaryRow - next, i -> own.glance(segment, next + i))) {
      add(segment, record, found);
    }
    return walk.endRow();
  }

  private void add(Segment segment, CommitRecord record, Queue<Found> found) {
    durableSequence = Math.max(durableSequence, record.durableSequence());
    found.add(new Found(segment, record.outline(), record));
  }

  /** Looks for notes of durability in the segments that a broken stream may have gone on to. */
  void probeSegmentsAfter(Segment last) {
    int count = finder.stripes().geometry().segmentCount();
    IntFunction<CompletableFuture<Finding>> firstRecord =
        i -> {
          int number = (last.number() + 1 + i) % count;
          Position start = new Position(number, 0, 0, last.layout());
          return finder.glance(new Segment(start, last.stream()), 0);
        };
    for (CommitRecord record : search(Math.min(count, MOST_SEGMENTS_PROBED), firstRecord)) {
      durableSequence = Math.max(durableSequence, record.durableSequence());
    }
  }

  private List<CommitRecord> search(int count, IntFunction<CompletableFuture<Finding>> look) {
    List<CommitRecord> records = new ArrayList<>();
    for (int first = 0; first < count; first += PARALLEL_READS) {
      List<CompletableFuture<Finding>> looks = new ArrayList<>();
      for (int i = first; i < Math.min(count, first + PARALLEL_READS); i++) {
        looks.add(look.apply(i));
      }
      for (Finding finding : driver.await(Futures.all(looks))) {
        if (finding.record() != null) {
          records.add(finding.record());
        }
      }
    }
    return records;
  }
}
