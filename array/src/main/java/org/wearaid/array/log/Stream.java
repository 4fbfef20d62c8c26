package org.wearaid.array.log;

import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.format.CommitLimits;
import org.wearaid.array.format.CommitOutline;
import org.wearaid.array.format.CommitParity;
import org.wearaid.array.format.CommitRecord;
import org.wearaid.array.format.CommitShape;
import org.wearaid.array.format.Echoes;
import org.wearaid.array.format.Geometry;
import org.wearaid.array.format.MapEntry;
import org.wearaid.array.format.Page;
import org.wearaid.array.format.PageList;
import org.wearaid.array.format.Position;
import org.wearaid.array.format.Range;
import org.wearaid.array.format.StreamKind;
import org.wearaid.array.format.Summary;
import org.wearaid.array.map.PageMap;
import org.wearaid.array.map.Pins;
import org.wearaid.array.map.Segment;
import org.wearaid.array.map.SegmentTable;
import org.wearaid.array.stripe.Stripes;

/**
 * Fills one segment after another with commits. A commit is opened only where it fits, so closing
 * one never waits. Owned by the loop's lock.
 */
public final class Stream {
  /** With the open one, commits whose records list so many bytes keep within 16 MiB. */
  private static final int MOST_UNWRITTEN_LIST_BYTES = 8 * CommitRecord.LIST_BYTES;

  /** What all streams share. */
  public record Shared(
      Stripes stripes,
      PageMap map,
      SegmentTable table,
      Room room,
      Sequencer sequencer,
      CommitWriter writer,
      RandomGenerator random) {}

  private final Shared shared;
  private final Geometry geometry;
  private final StreamKind kind;
  private final CommitLimits limits;
  private List<CommitOutline> commits;
  private Segment segment;
  private int row;
  private @Nullable OpenCommit open;
  private long cellsClosed;
  private boolean held;

  public Stream(Shared shared, StreamEnd end) {
    this.shared = shared;
    this.geometry = shared.stripes().geometry();
    this.kind = end.segment().stream();
    this.limits = shared.room().limitsOf(kind);
    this.commits = new ArrayList<>(end.commits());
    this.segment = end.segment();
    this.row = end.row();
  }

  /** Where the next commit to be closed starts. */
  Position position() {
    return segment.position(row);
  }

  /** The commits that have been closed in a segment, if it is the one being filled. */
  @Nullable Summary commitsIn(Segment other) {
    return other == segment ? new Summary(row, List.copyOf(commits)) : null;
  }

  /** The data cells taken since the array was opened, wasted ones too. */
  public long cellsUsed() {
    return cellsClosed + (open == null ? 0 : open.pageCount);
  }

  /** While held, the stream opens no commit. */
  void hold(boolean hold) {
    held = hold;
  }

  boolean hasUnclosedChanges() {
    return open != null && !open.isEmpty();
  }

  /** The open commit, which the caller knows to exist. */
  public OpenCommit current() {
    return Objects.requireNonNull(open, "no open commit");
  }

  /** A commit that takes another page; null if the caller must wait for room. */
  public @Nullable OpenCommit withRoomForPage() {
    if (open != null && !open.hasRoomForPage()) {
      close();
    }
    return ensureOpen();
  }

  /** A commit that takes another range; null if the caller must wait for room. */
  public @Nullable OpenCommit withRoomForRange() {
    if (open != null && !open.hasRoomForRange()) {
      close();
    }
    return ensureOpen();
  }

  private @Nullable OpenCommit ensureOpen() {
    if (open != null || held || shared.writer().unwrittenCount(kind) >= mostUnwrittenCommits()) {
      return open;
    }
    if (geometry.commitPages(segment.layout(), row, limits) < 1) {
      if (!shared.room().mayTakeSegment(kind, shared.table())) {
        return null;
      }
      seal();
    }
    int pages = geometry.commitPages(segment.layout(), row, limits);
    MemorySegment buffer = shared.stripes().buffers().take(shape(pages).cellCount());
    open = new OpenCommit(buffer, pages, limits.listBytes(), new Pins(shared.map()));
    return open;
  }

  private int mostUnwrittenCommits() {
    return shared.stripes().buffers().isShort()
        ? 1
        : MOST_UNWRITTEN_LIST_BYTES / limits.listBytes();
  }

  /** Gives back the buffer of an open commit that holds nothing. */
  void dropIfEmpty() {
    if (open != null && open.isEmpty()) {
      shared.stripes().buffers().give(open.buffer);
      open = null;
    }
  }

  private CommitShape shape(int pageCount) {
    return CommitShape.of(segment.layout().code(), pageCount);
  }

  /** Sends the open commit on its way as soon as it has all its pages. */
  public void closeIfFull() {
    if (open != null && !open.hasRoomForPage()) {
      close();
    }
  }

  /** Closes the open commit if it holds anything. */
  public void closeIfUsed() {
    if (hasUnclosedChanges()) {
      close();
    }
  }

  /** Closes the open commit, even an empty one, and returns the entry of each of its pages. */
  long[] close() {
    OpenCommit commit = current();
    open = null;
    CommitShape shape = shape(commit.pageCount);
    long[] entries = new long[commit.pageCount];
    for (int page = 0; page < entries.length; page++) {
      entries[page] = geometry.entryOf(segment.layout(), segment.number(), row, shape, page);
    }
    if (kind != StreamKind.METADATA) {
      applyToMap(commit, entries);
      commit.pins.release();
    }
    PageList pages = new PageList(commit.addresses, commit.checksums, commit.pageCount);
    CommitRecord record = shared.sequencer().next(position(), kind, pages, commit.ranges, null);
    if (limits.parityRows() == 0) {
      append(record, commit.buffer);
    } else {
      appendWithParity(record, commit);
    }
    return entries;
  }

  private void append(CommitRecord record, MemorySegment buffer) {
    CommitShape shape = shape(record.pages().count());
    shared.writer().submit(segment, record, shape, buffer);
    if (row == 0) {
      shared.table().renew(segment, record.timeMillis());
    }
    commits.add(record.outline());
    row += shape.rows();
    cellsClosed += (long) shape.rows() * shape.code().dataColumns();
  }

  private void appendWithParity(CommitRecord record, OpenCommit commit) {
    int[] groups = CommitParity.groups(shape(commit.pageCount));
    int sumCount = groups[groups.length - 1] + 1;
    MemorySegment sums = shared.stripes().buffers().take(shape(sumCount).cellCount());
    Page.span(sums, 1, sumCount).fill((byte) 0);
    for (int page = 0; page < groups.length; page++) {
      CommitParity.add(Page.at(sums, groups[page] + 1L), commit.page(page));
    }
    append(record, commit.buffer);
    CommitRecord parity =
        shared.sequencer().next(position(), kind, unaddressed(sums, sumCount), List.of(), null);
    append(parity.withEchoes(List.of(Echoes.of(record))), sums);
  }

  /** Lists pages that hold nothing of the volume, and lie in a commit's buffer. */
  private static PageList unaddressed(MemorySegment buffer, int pageCount) {
    long[] addresses = new long[pageCount];
    int[] checksums = new int[pageCount];
    Arrays.fill(addresses, PageList.NO_ADDRESS);
    Arrays.setAll(checksums, page -> Page.checksum(Page.at(buffer, page + 1L)));
    return new PageList(addresses, checksums, pageCount);
  }

  private void applyToMap(OpenCommit commit, long[] entries) {
    PageMap map = shared.map();
    for (OpenCommit.Loss loss : commit.losses) {
      if (map.entry(loss.address()) == loss.entry()) {
        map.set(loss.address(), MapEntry.LOST, 0);
        commit.add(new Range(loss.address(), 1, MapEntry.LOST));
      }
    }
    for (int page = 0; page < entries.length; page++) {
      if (map.entry(commit.addresses[page]) == commit.replaces[page]) {
        map.set(commit.addresses[page], entries[page], commit.checksums[page]);
      } else {
        commit.addresses[page] = PageList.NO_ADDRESS;
      }
    }
  }

  /** Ends the segment with its summary, which names the next one. */
  private void seal() {
    Summary summary = new Summary(row, commits);
    CommitShape shape = shape(summary.pageCount());
    MemorySegment buffer = shared.stripes().buffers().take(shape.cellCount());
    summary.encode(Page.span(buffer, 1, shape.pageCount()));
    SegmentTable table = shared.table();
    long life = kind == StreamKind.METADATA ? 0 : shared.random().nextLong();
    Position next = new Position(table.nextFree(), 0, life, shared.stripes().spec().layout());
    Position at = segment.position(geometry.summaryRow(segment.layout()));
    PageList pages = unaddressed(buffer, shape.pageCount());
    CommitRecord record = shared.sequencer().next(at, kind, pages, List.of(), next);
    shared.writer().submit(segment, record, shape, buffer);
    table.seal(segment, record.sequence(), record.timeMillis());
    segment = table.open(next, kind);
    table.renew(segment, record.timeMillis());
    commits = new ArrayList<>();
    row = 0;
  }
}
