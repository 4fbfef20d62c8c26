package org.wearaid.array.recovery;

import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Queue;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.format.CommitOutline;
import org.wearaid.array.format.CommitRecord;
import org.wearaid.array.format.CommitShape;
import org.wearaid.array.format.Geometry;
import org.wearaid.array.format.LogState;
import org.wearaid.array.format.MapEntry;
import org.wearaid.array.format.PageList;
import org.wearaid.array.format.Position;
import org.wearaid.array.format.Range;
import org.wearaid.array.format.StreamKind;
import org.wearaid.array.log.StreamEnd;
import org.wearaid.array.map.Segment;
import org.wearaid.array.recovery.LogScan.Found;
import org.wearaid.array.stripe.RecordFinder;
import org.wearaid.array.stripe.SegmentIndex;

/**
 * Applies the commits after a checkpoint to the map, in sequence, up to the first that is missing
 * or torn. If that one is known to have been durable, it is damage and nothing is rolled back.
 */
final class Replay {
  private static final int COMMITS_READ_AHEAD = 256;

  private final Site site;
  private final MapReader reader;
  private final LogState state;
  private final RecordFinder finder;
  private final Cursor user;
  private final Cursor cleaner;
  private long lastSequence;
  private long durable;
  private long cellsReplayed;

  /** How far one stream has been replayed. */
  final class Cursor {
    private Queue<Found> ahead = new ArrayDeque<>();
    private Segment segment;

    /** The row from which {@link #commits} lists the segment. */
    private int firstRow;

    private int row;
    private final List<CommitOutline> commits = new ArrayList<>();

    private Cursor(Position start) {
      segment = Objects.requireNonNull(site.table().get(start.segment()));
      firstRow = start.row();
      row = firstRow;
    }

    private long nextSequence() {
      return ahead.isEmpty() ? Long.MAX_VALUE : ahead.element().outline().sequence();
    }

    StreamEnd end() {
      return endOf(site, segment, firstRow, row, commits);
    }
  }

  Replay(Site site, MapReader reader, LogState state) {
    this.site = site;
    this.reader = reader;
    this.state = state;
    this.finder = new RecordFinder(site.stripes(), state.epochs()::owns, true);
    this.user = new Cursor(state.checkpoint().user());
    this.cleaner = new Cursor(state.checkpoint().cleaner());
    this.lastSequence = state.checkpoint().sequence();
    this.durable = lastSequence;
  }

  /** Lists an open segment for its summary: by its records up to a row, and as given from there. */
  static StreamEnd endOf(
      Site site, Segment segment, int knownFromRow, int endRow, List<CommitOutline> known) {
    SegmentIndex.Walk walk =
        site.driver().await(SegmentIndex.ofWritten(site.stripes()).walk(segment, 0, knownFromRow));
    List<CommitOutline> commits = new ArrayList<>(SegmentIndex.outlines(walk.records()));
    commits.addAll(known);
    return new StreamEnd(segment, endRow, commits);
  }

  Cursor user() {
    return user;
  }

  Cursor cleaner() {
    return cleaner;
  }

  long lastSequence() {
    return lastSequence;
  }

  long durableSequence() {
    return durable;
  }

  long cellsReplayed() {
    return cellsReplayed;
  }

  void run() throws IOException {
    if (state.clean() && lastSequence == state.durableSequence()) {
      return;
    }
    durable = scan();
    long limit = state.clean() ? durable : Long.MAX_VALUE - 1;
    while (true) {
      Cursor cursor = user.nextSequence() < cleaner.nextSequence() ? user : cleaner;
      long sequence = cursor.nextSequence();
      long missingUpTo = Math.min(sequence - 1, durable);
      if (lastSequence < missingUpTo) {
        site.damage()
            .report(
                "flushed commits %d to %d are damaged beyond repair"
                    .formatted(lastSequence + 1, missingUpTo));
        lastSequence = missingUpTo;
      }
      if (sequence > limit || sequence != lastSequence + 1) {
        return;
      }
      Found found = cursor.ahead.remove();
      CommitRecord record =
          sequence <= durable ? recordIfNeeded(found) : new TailCheck(site, finder).check(found);
      if (record == null && sequence > durable) {
        return;
      }
      apply(cursor, found, record);
      lastSequence = sequence;
    }
  }

  private long scan() throws IOException {
    LogScan scan = new LogScan(finder, site.driver(), state.durableSequence());
    user.ahead = scan.follow(state.checkpoint().user(), StreamKind.USER);
    cleaner.ahead = scan.follow(state.checkpoint().cleaner(), StreamKind.CLEANER);
    if (state.clean()) {
      return state.durableSequence();
    }
    if (scan.isUncertain()) {
      site.damage().report("read errors hide where the log ends");
    }
    scan.probeSegmentsAfter(
        user.ahead.stream().map(Found::segment).reduce(user.segment, (_, b) -> b));
    return scan.durableSequence();
  }

  private @Nullable CommitRecord recordIfNeeded(Found found) throws IOException {
    CommitOutline outline = found.outline();
    if (found.record() != null || !outline.hasRanges()) {
      return found.record();
    }
    Segment segment = found.segment();
    CommitRecord record =
        site.driver().await(finder.within(segment).find(segment, outline.row())).record();
    if (record == null) {
      site.damage().report("flushed commit " + outline.sequence() + " is damaged beyond repair");
    }
    return record;
  }

  private void apply(Cursor cursor, Found found, @Nullable CommitRecord record) throws IOException {
    Segment segment = cursor.segment;
    Position successor = record == null ? null : record.successor();
    if (record != null && successor != null) {
      Segment earlier = site.table().get(successor.segment());
      if (earlier != null && (earlier.livePages() != 0 || !earlier.isSealed())) {
        site.damage().report("segment " + earlier.number() + " was used again while it held data");
      }
      site.table().seal(segment, record.sequence(), record.timeMillis());
      cursor.segment = site.table().open(successor, segment.stream());
      site.table().renew(cursor.segment, record.timeMillis());
      cursor.commits.clear();
      cursor.firstRow = 0;
      cursor.row = 0;
      return;
    }
    for (Range range : record == null ? List.<Range>of() : record.ranges()) {
      reader.forEachLeaf(
          range.firstAddress(),
          range.pageCount(),
          range.entry() == MapEntry.UNMAPPED,
          (first, end) -> site.map().set(new Range(first, end - first, range.entry())));
    }
    CommitOutline outline = found.outline();
    CommitShape shape = outline.shape(segment.layout());
    Geometry geometry = site.stripes().geometry();
    for (int page = 0; page < shape.pageCount(); page++) {
      long address = outline.pages().address(page);
      if (address != PageList.NO_ADDRESS) {
        long entry =
            geometry.entryOf(segment.layout(), segment.number(), outline.row(), shape, page);
        int from = page;
        reader.reach(address, () -> addressesAhead(outline, from));
        site.map().set(address, entry, outline.pages().checksum(page));
      }
    }
    cursor.commits.add(outline);
    cursor.row = outline.row() + shape.rows();
    cellsReplayed += (long) shape.rows() * shape.code().dataColumns();
  }

  /** The rest of a commit's, and then those of the commits after it, both streams in step. */
  private LongStream addressesAhead(CommitOutline current, int firstPage) {
    Stream<CommitOutline> later =
        Stream.of(user, cleaner)
            .flatMap(cursor -> cursor.ahead.stream().limit(COMMITS_READ_AHEAD))
            .map(Found::outline)
            .sorted(Comparator.comparingLong(CommitOutline::sequence));
    return LongStream.concat(
        addresses(current, firstPage), later.flatMapToLong(commit -> addresses(commit, 0)));
  }

  private static LongStream addresses(CommitOutline commit, int firstPage) {
    return IntStream.range(firstPage, commit.pages().count())
        .mapToLong(commit.pages()::address)
        .filter(address -> address != PageList.NO_ADDRESS);
  }
}
