package org.wearaid.array.recovery;

import static java.util.concurrent.CompletableFuture.completedFuture;

import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicReference;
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
import org.wearaid.array.stripe.ReadProbe;
import org.wearaid.array.stripe.ReadVerdict;
import org.wearaid.array.stripe.RecordFinder;
import org.wearaid.array.stripe.SegmentIndex;

/**
 * Applies the commits after a checkpoint to the map, in sequence, up to the first that is missing
 * or torn. If that one is known to have been durable, it is damage and nothing is rolled back. A
 * record that is beyond repair is taken from its echo.
 */
final class Replay {
  private static final int COMMITS_READ_AHEAD = 256;

  /** No more can be without an echo. */
  private static final int RECORDS_KEPT = 3;

  private final Site site;
  private final MapReader reader;
  private final LogState state;
  private final RecordFinder finder;
  private final List<CommitRecord> labelEchoes;
  private final Deque<CommitRecord> lastRecords = new ArrayDeque<>();
  private NavigableMap<Long, Found> ahead = new TreeMap<>();
  private final Cursor user;
  private final Cursor cleaner;
  private long lastSequence;
  private long durable;
  private long cellsReplayed;

  /** How far one stream has been replayed. */
  final class Cursor {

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

    private void goOnIn(Position start, long sealedAt, long timeMillis) throws IOException {
      site.requireEmpty(start.segment(), "was used again while it held data");
      site.table().seal(segment, sealedAt, timeMillis);
      segment = site.table().open(start, segment.stream());
      site.table().renew(segment, timeMillis);
      commits.clear();
      firstRow = 0;
      row = 0;
    }

    StreamEnd end() {
      return endOf(site, segment, firstRow, row, commits);
    }
  }

  Replay(Site site, MapReader reader, LogState state, List<CommitRecord> labelEchoes) {
    this.labelEchoes = labelEchoes;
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

  List<CommitRecord> lastRecords() {
    return List.copyOf(lastRecords);
  }

  long cellsReplayed() {
    return cellsReplayed;
  }

  void run() throws IOException {
    if (state.clean() && lastSequence == state.durableSequence()) {
      return;
    }
    LogSearch search = new LogSearch(site, finder, state, labelEchoes);
    LogScan scan = search.run();
    ahead = scan.found();
    durable = state.clean() ? state.durableSequence() : scan.durableSequence();
    while (replayNext(scan)) {
      lastSequence++;
    }
    search.judgeEnd(user.segment, user.row);
  }

  private boolean replayNext(LogScan scan) throws IOException {
    Long next = ahead.higherKey(lastSequence);
    long missingUpTo = next == null ? durable : Math.min(next - 1, durable);
    if (lastSequence < missingUpTo) {
      site.damage()
          .reportLostChanges(
              "flushed commits %d to %d are damaged beyond repair"
                  .formatted(lastSequence + 1, missingUpTo));
      lastSequence = missingUpTo;
    }
    Found found = ahead.get(lastSequence + 1);
    boolean isDurable = lastSequence < durable;
    if (found == null || (!isDurable && state.clean())) {
      return false;
    }
    CommitRecord record =
        isDurable ? recordOf(found, scan) : new TailCheck(site, finder).check(found, scan);
    if (record == null) {
      return false;
    }
    apply(record.stream() == StreamKind.USER ? user : cleaner, record);
    lastRecords.add(record);
    if (lastRecords.size() > RECORDS_KEPT) {
      lastRecords.remove();
    }
    return true;
  }

  /** Of a durable commit. A summary tells all of it but its ranges. */
  private CommitRecord recordOf(Found found, LogScan scan) throws IOException {
    CommitOutline outline = found.outline();
    CommitRecord record = found.record();
    if (record == null && outline.hasRanges()) {
      record = readRecord(found, scan);
    }
    return record != null
        ? record
        : new CommitRecord(
            found.segment().position(outline.row()),
            found.segment().stream(),
            0,
            outline.sequence(),
            0,
            0,
            outline.pages(),
            List.of(),
            null);
  }

  private @Nullable CommitRecord readRecord(Found found, LogScan scan) throws IOException {
    Segment segment = found.segment();
    int row = found.outline().row();
    long sequence = found.outline().sequence();
    RecordFinder own = finder.within(segment);
    AtomicReference<@Nullable CommitRecord> record = new AtomicReference<>();
    ReadVerdict verdict =
        site.persist(
            () -> {
              record.set(site.driver().await(own.find(segment, row)).record());
              if (record.get() == null) {
                site.stripes().suspect(segment, row, 1);
                record.set(scan.echoOf(sequence));
              }
              return record.get() != null
                  ? ReadVerdict.FOUND
                  : site.driver()
                      .await(
                          new ReadProbe(site.stripes(), segment, row)
                              .judge(() -> completedFuture(false)));
            });
    if (verdict != ReadVerdict.FOUND) {
      site.damage().requireAnswers(verdict, "the log");
      site.damage().reportLostChanges("flushed commit " + sequence + " is damaged beyond repair");
    }
    return record.get();
  }

  private void apply(Cursor cursor, CommitRecord record) throws IOException {
    Position at = record.position();
    if (at.segment() != cursor.segment.number() || at.life() != cursor.segment.life()) {
      // The summary that led here is among the commits that were reported as lost.
      cursor.goOnIn(at, record.sequence() - 1, record.timeMillis());
    }
    Segment segment = cursor.segment;
    Position successor = record.successor();
    if (successor != null) {
      cursor.goOnIn(successor, record.sequence(), record.timeMillis());
      return;
    }
    for (Range range : record.ranges()) {
      site.damage().stale().confirm(range.firstAddress(), range.pageCount());
      reader.forEachLeaf(
          range.firstAddress(),
          range.pageCount(),
          range.entry() == MapEntry.UNMAPPED,
          (first, end) -> site.map().set(new Range(first, end - first, range.entry())));
    }
    CommitOutline outline = record.outline();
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
        site.damage().stale().confirm(address, 1);
      }
    }
    cursor.commits.add(outline);
    cursor.row = outline.row() + shape.rows();
    cellsReplayed += (long) shape.rows() * shape.code().dataColumns();
  }

  /** The rest of a commit's, and then those of the commits after it. */
  private LongStream addressesAhead(CommitOutline current, int firstPage) {
    Stream<CommitOutline> later =
        ahead.tailMap(current.sequence(), false).values().stream()
            .limit(COMMITS_READ_AHEAD)
            .map(Found::outline);
    return LongStream.concat(
        addresses(current, firstPage), later.flatMapToLong(commit -> addresses(commit, 0)));
  }

  private static LongStream addresses(CommitOutline commit, int firstPage) {
    return IntStream.range(firstPage, commit.pages().count())
        .mapToLong(commit.pages()::address)
        .filter(address -> address != PageList.NO_ADDRESS);
  }
}
