package org.wearaid.array.map;

import java.lang.foreign.MemorySegment;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import java.util.Queue;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.format.Care;
import org.wearaid.array.format.Geometry;
import org.wearaid.array.format.Layout;
import org.wearaid.array.format.Page;
import org.wearaid.array.format.Position;
import org.wearaid.array.format.StreamKind;

/**
 * The segments in use, and how much of each is live. Owned by the loop's lock.
 *
 * <p>A sealed segment with nothing live is <em>condemned</em> once recovery can no longer need it:
 * a data segment when the checkpoint in the labels is past it, and a metadata segment when that
 * checkpoint no longer points into it.
 */
public final class SegmentTable {
  private final Geometry geometry;
  private final @Nullable Segment[] segments;
  private final BitSet used = new BitSet();
  private final BitSet unsaved = new BitSet();
  private final PageTree tree;
  private final List<Segment> emptied = new ArrayList<>();
  private final Queue<Segment> condemned = new ArrayDeque<>();
  private long checkpointSequence;
  private boolean started;
  private int usedCount;
  private int metadataCount;
  private int condemnedCount;
  private int cursor;

  public SegmentTable(Geometry geometry) {
    this.geometry = geometry;
    this.segments = new Segment[geometry.segmentCount()];
    this.tree = new PageTree(leafCount(geometry));
  }

  public static long leafCount(Geometry geometry) {
    return Math.ceilDiv(geometry.segmentCount(), SegmentEntry.PER_PAGE);
  }

  public PageTree tree() {
    return tree;
  }

  public @Nullable Segment get(int number) {
    return segments[number];
  }

  /** The segment that a mapped entry points into. */
  public Segment of(long entry) {
    return Objects.requireNonNull(segments[geometry.segmentOf(entry)], "entry in a free segment");
  }

  /**
   * The segment of a page of a tree. Until recovery ends the table has none, or an earlier life.
   */
  public Segment metadataAt(long entry, Layout layout) {
    int number = geometry.segmentOf(entry);
    return started
        ? of(entry)
        : new Segment(new Position(number, 0, 0, layout), StreamKind.METADATA);
  }

  public Stream<Segment> inUse() {
    return used.stream().mapToObj(number -> Objects.requireNonNull(segments[number]));
  }

  public int freeCount() {
    return segments.length - usedCount;
  }

  public int metadataCount() {
    return metadataCount;
  }

  /** Segments that will be free without any more cleaning or checkpoints. */
  public int condemnedCount() {
    return condemnedCount;
  }

  /** The sequence of the checkpoint that every active member's label names. */
  public long checkpointSequence() {
    return checkpointSequence;
  }

  /** A free segment. They are taken in turn, which spreads wear and parity. */
  public int nextFree() {
    int number = used.nextClearBit(cursor);
    return number < segments.length ? number : used.nextClearBit(0);
  }

  /** Starts a new life of a segment, and ends the one it had. */
  public Segment open(Position start, StreamKind stream) {
    Segment segment = new Segment(start, stream);
    put(segment.number(), segment);
    cursor = segment.number() + 1;
    return segment;
  }

  private void put(int number, @Nullable Segment segment) {
    count(segments[number], -1);
    count(segment, 1);
    segments[number] = segment;
    used.set(number, segment != null);
    unsaved.set(number);
  }

  private void count(@Nullable Segment segment, int change) {
    if (segment != null) {
      usedCount += change;
      metadataCount += segment.isMetadata() ? change : 0;
    }
  }

  public void seal(Segment segment, long sequence, long nowMillis) {
    segment.lastSequence = sequence;
    segment.sealedMillis = nowMillis;
    addLive(segment, 0);
  }

  /** Notes that every live page of a segment was written at this date or later. */
  public void renew(Segment segment, long birthMillis) {
    segment.birthMillis = birthMillis;
    segment.unreadablePages = 0;
    changed(segment);
  }

  public void addUnreadable(Segment segment, int pageCount) {
    segment.unreadablePages =
        Math.min(segment.unreadablePages + pageCount, Care.MOST_REWRITE_PAGES);
    changed(segment);
  }

  private void changed(Segment segment) {
    if (!segment.unsaved && !segment.isMetadata()) {
      segment.unsaved = true;
      unsaved.set(segment.number());
    }
  }

  public void addLive(Segment segment, int change) {
    segment.livePages += change;
    changed(segment);
    if (segment.livePages == 0 && started && segment.isSealed()) {
      if (!segment.isMetadata() && segment.lastSequence <= checkpointSequence) {
        condemn(segment);
      } else {
        emptied.add(segment);
      }
    }
  }

  private void condemn(Segment segment) {
    segment.condemned = true;
    condemnedCount++;
    condemned.add(segment);
  }

  /** Ends recovery, during which a segment may be empty only because it has been used again. */
  public void start(long sequence) {
    started = true;
    inUse().filter(segment -> segment.isSealed() && segment.livePages == 0).forEach(emptied::add);
    checkpointSettled(sequence);
  }

  /** Notes that every active member's label names the checkpoint that was written last. */
  public void checkpointSettled(long sequence) {
    checkpointSequence = sequence;
    for (Segment segment : emptied) {
      if (segment.isMetadata() || segment.lastSequence <= sequence) {
        condemn(segment);
      }
    }
    emptied.removeIf(Segment::isCondemned);
  }

  public @Nullable Segment pollCondemned() {
    return condemned.poll();
  }

  public void free(Segment segment) {
    if (!segment.condemned || segment.livePages != 0 || segment.isPinned()) {
      throw new IllegalStateException("segment " + segment.number() + " is still in use");
    }
    condemnedCount--;
    put(segment.number(), null);
  }

  /** Has a leaf of the tree written, changed or not. */
  public void rewrite(long leafIndex) {
    unsaved.set(Math.toIntExact(leafIndex * SegmentEntry.PER_PAGE));
  }

  /** The leaves that have changed since the last time, as they are now. */
  public List<TreePage> save() {
    List<TreePage> pages = new ArrayList<>();
    for (int number = unsaved.nextSetBit(0); number >= 0; number = unsaved.nextSetBit(number)) {
      int leafIndex = number / SegmentEntry.PER_PAGE;
      int end = Math.min(segments.length, (leafIndex + 1) * SegmentEntry.PER_PAGE);
      MemorySegment leaf = MemorySegment.ofArray(new byte[Page.BYTES]);
      for (number = leafIndex * SegmentEntry.PER_PAGE; number < end; number++) {
        Segment segment = segments[number];
        if (segment != null) {
          SegmentEntry.put(leaf, segment);
          segment.unsaved = false;
        }
      }
      pages.add(new TreePage(tree, 0, leafIndex, target -> target.copyFrom(leaf)));
    }
    unsaved.clear();
    return pages;
  }

  /** Takes in the data segments of a leaf that was read from a checkpoint. */
  public void load(long leafIndex, MemorySegment leaf) {
    int first = Math.toIntExact(leafIndex * SegmentEntry.PER_PAGE);
    int end = Math.min(segments.length, first + SegmentEntry.PER_PAGE);
    for (int number = first; number < end; number++) {
      put(number, SegmentEntry.get(leaf, number));
      unsaved.clear(number);
    }
  }
}
