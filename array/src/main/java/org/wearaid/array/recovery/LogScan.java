package org.wearaid.array.recovery;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.function.IntConsumer;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.agent.Driver;
import org.wearaid.array.agent.Futures;
import org.wearaid.array.format.Checkpoint;
import org.wearaid.array.format.CommitOutline;
import org.wearaid.array.format.CommitRecord;
import org.wearaid.array.format.CommitShape;
import org.wearaid.array.format.Geometry;
import org.wearaid.array.format.LogState;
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
 * break is damage and not a torn tail, and echoes the record that is lost.
 */
final class LogScan {
  private static final int PARALLEL_READS = 64;
  private static final int MOST_SEGMENTS_PROBED = 4096;

  /** A record is echoed by the next that is no summary, and each stream may have one between. */
  private static final int FARTHEST_ECHO = 3;

  /**
   * A commit that may be replayed.
   *
   * @param record null if it is known from a summary alone
   */
  record Found(Segment segment, CommitOutline outline, @Nullable CommitRecord record) {}

  /**
   * A row of which failed reads hide whether it has a record.
   *
   * @param isNext whether that would be the next of its stream
   */
  record Hidden(Segment segment, int row, boolean isNext) {}

  private final RecordFinder finder;
  private final SegmentIndex index;
  private final Geometry geometry;
  private final Driver driver;
  private final Checkpoint checkpoint;
  private final NavigableMap<Long, Found> found = new TreeMap<>();
  private final Map<Long, CommitRecord> echoes = new HashMap<>();
  private final Set<Long> followedLives = new HashSet<>();
  private final List<Hidden> hidden = new ArrayList<>();
  private long durableSequence;

  /** Whether a stream ends in a segment that has no room left, so that a summary may be lost. */
  private boolean mayLackSummary;

  private boolean lacksEcho;

  /** Scans the log that a label describes. */
  LogScan(RecordFinder finder, Driver driver, LogState state, List<CommitRecord> labelEchoes) {
    this.finder = finder;
    this.index = new SegmentIndex(finder);
    this.geometry = finder.stripes().geometry();
    this.driver = driver;
    this.checkpoint = state.checkpoint();
    this.durableSequence = state.durableSequence();
    labelEchoes.forEach(echo -> echoes.put(echo.sequence(), echo));
    Segment last = follow(checkpoint.user(), StreamKind.USER);
    var _ = follow(checkpoint.cleaner(), StreamKind.CLEANER);
    fillGaps();
    if (!state.clean() || hasGaps()) {
      probeSegmentsAfter(last);
      fillGaps();
    }
  }

  long durableSequence() {
    return durableSequence;
  }

  /** By sequence, with gaps where commits were not found. */
  NavigableMap<Long, Found> found() {
    return found;
  }

  private long lastKnown() {
    return found.isEmpty() ? durableSequence : Math.max(durableSequence, found.lastKey());
  }

  /** Whether a commit that is known to be durable has not been found. */
  boolean hasGaps() {
    return found.headMap(durableSequence, true).size() < durableSequence - checkpoint.sequence();
  }

  /** Those that no commit is known to lie in. */
  List<Hidden> hidden() {
    return hidden.stream()
        .filter(row -> found.values().stream().noneMatch(commit -> covers(commit, row)))
        .toList();
  }

  private static boolean covers(Found commit, Hidden row) {
    return commit.segment().number() == row.segment().number()
        && commit.outline().row() <= row.row()
        && row.row() < commit.outline().endRow(commit.segment().layout());
  }

  /**
   * Takes in a stream's commits from a position on, and returns the last segment that it reaches.
   */
  private Segment follow(Position start, StreamKind stream) {
    Segment segment = new Segment(start, stream);
    for (Position at = start; at != null && followedLives.add(at.life()); ) {
      segment = new Segment(at, stream);
      at = followSegment(segment, at.row());
    }
    return segment;
  }

  private @Nullable Position followSegment(Segment segment, int firstRow) {
    Finding last = driver.await(index.summaryRecord(segment));
    CommitRecord summaryRecord = last.record();
    Optional<Summary> summary =
        summaryRecord == null
            ? Optional.empty()
            : driver.await(index.summary(segment, summaryRecord));
    if (summary.isPresent()) {
      summary.get().commits().stream()
          .filter(commit -> commit.row() >= firstRow)
          .forEach(commit -> found.put(commit.sequence(), new Found(segment, commit, null)));
    } else if (geometry.commitPages(segment.layout(), walk(segment, firstRow)) < 1
        && summaryRecord == null) {
      mayLackSummary = true;
      if (last.unreadable()) {
        hidden.add(new Hidden(segment, index.summaryRow(segment), true));
      }
    }
    if (summaryRecord == null) {
      return null;
    }
    add(segment, summaryRecord);
    return summaryRecord.successor();
  }

  /** Returns the row after the last commit that it finds. */
  private int walk(Segment segment, int firstRow) {
    RecordFinder own = finder.within(segment);
    int summaryRow = index.summaryRow(segment);
    int longestRows =
        CommitShape.of(segment.layout().code(), geometry.commitPages(segment.layout(), 0)).rows();
    int row = firstRow;
    while (true) {
      SegmentIndex.Walk walk = driver.await(index.walk(segment, row, summaryRow));
      walk.records().forEach(record -> add(segment, record));
      if (walk.unreadable()) {
        hidden.add(new Hidden(segment, walk.endRow(), true));
      }
      // If a record is lost here, the next lies within the length of one commit.
      int next = walk.endRow() + 1;
      int far = Math.min(summaryRow, next + longestRows);
      List<CommitRecord> later =
          search(
              far - next,
              i -> own.findInRow(segment, next + i),
              i -> hidden.add(new Hidden(segment, next + i, false)));
      if (later.isEmpty()) {
        later = search(summaryRow - far, i -> own.glance(segment, far + i), _ -> {});
      }
      if (later.isEmpty()) {
        return walk.endRow();
      }
      add(segment, later.getFirst());
      row = later.getFirst().outline().endRow(segment.layout());
    }
  }

  private void add(Segment segment, CommitRecord record) {
    durableSequence = Math.max(durableSequence, record.durableSequence());
    found.put(record.sequence(), new Found(segment, record.outline(), record));
    record.echoes().forEach(echo -> echoes.put(echo.sequence(), echo));
  }

  /** Follows the segments that a broken stream has gone on to. */
  private void probeSegmentsAfter(Segment last) {
    boolean suspects = mayLackSummary || hasGaps();
    int count = geometry.segmentCount();
    IntFunction<Segment> segmentAt =
        i ->
            new Segment(
                new Position((last.number() + 1 + i) % count, 0, 0, last.layout()), last.stream());
    int near = Math.min(count, MOST_SEGMENTS_PROBED);
    List<CommitRecord> firsts =
        search(
            suspects ? count : near,
            i ->
                suspects && i < near
                    ? finder.findInRow(segmentAt.apply(i), 0)
                    : finder.glance(segmentAt.apply(i), 0),
            i -> {
              if (suspects) {
                hidden.add(new Hidden(segmentAt.apply(i), 0, false));
              }
            });
    firsts.sort(Comparator.comparingLong(CommitRecord::sequence));
    for (CommitRecord record : firsts) {
      durableSequence = Math.max(durableSequence, record.durableSequence());
      if (record.stream() != StreamKind.METADATA && record.sequence() > checkpoint.sequence()) {
        var _ = follow(record.position(), record.stream());
      }
    }
  }

  private List<CommitRecord> search(
      int count, IntFunction<CompletableFuture<Finding>> look, IntConsumer onUnreadable) {
    List<CommitRecord> records = new ArrayList<>();
    for (int first = 0; first < count; first += PARALLEL_READS) {
      List<Finding> findings =
          driver.await(
              Futures.all(
                  IntStream.range(first, Math.min(count, first + PARALLEL_READS))
                      .mapToObj(look)
                      .toList()));
      for (int i = 0; i < findings.size(); i++) {
        Finding finding = findings.get(i);
        if (finding.record() != null) {
          records.add(finding.record());
        } else if (finding.unreadable()) {
          onUnreadable.accept(first + i);
        }
      }
    }
    return records;
  }

  /** A commit can be known only from one shortly after it, or from the label. */
  private void fillGaps() {
    List<Long> known = new ArrayList<>(found.keySet());
    known.add(lastKnown() + 1);
    for (long after : known) {
      for (long sequence = after - 1;
          sequence >= after - FARTHEST_ECHO
              && sequence > checkpoint.sequence()
              && !found.containsKey(sequence);
          sequence--) {
        CommitRecord echo = echoOf(sequence);
        if (echo != null) {
          found.put(
              sequence,
              new Found(new Segment(echo.position(), echo.stream()), echo.outline(), echo));
          suspect(echo);
        }
      }
    }
  }

  /** The copy of a record that a later one or the label has, or null. */
  @Nullable CommitRecord echoOf(long sequence) {
    for (Found later : found.subMap(sequence, false, sequence + FARTHEST_ECHO, true).values()) {
      if (later.record() == null && !echoes.containsKey(sequence)) {
        Finding finding =
            driver.await(
                finder.within(later.segment()).find(later.segment(), later.outline().row()));
        CommitRecord record = finding.record();
        if (record != null) {
          record.echoes().forEach(echo -> echoes.put(echo.sequence(), echo));
        }
        lacksEcho |= finding.unreadable();
      }
    }
    return echoes.get(sequence);
  }

  /** Whether failed reads may have hidden an echo that was needed. */
  boolean lacksEcho() {
    return lacksEcho;
  }

  /** Has healing take a checkpoint, after which the one copy that is left is no longer needed. */
  void suspect(CommitRecord echo) {
    finder.stripes().suspect(new Segment(echo.position(), echo.stream()), echo.position().row(), 1);
  }
}
