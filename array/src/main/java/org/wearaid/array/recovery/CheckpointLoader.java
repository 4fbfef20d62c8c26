package org.wearaid.array.recovery;

import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import org.wearaid.array.agent.Driver;
import org.wearaid.array.format.Checkpoint;
import org.wearaid.array.format.MapEntry;
import org.wearaid.array.format.Page;
import org.wearaid.array.format.Position;
import org.wearaid.array.format.Range;
import org.wearaid.array.format.StreamKind;
import org.wearaid.array.map.PageMap;
import org.wearaid.array.map.PageTree;
import org.wearaid.array.map.Segment;
import org.wearaid.array.map.SegmentTable;
import org.wearaid.array.map.TreeNode;
import org.wearaid.array.stripe.PageFetch;
import org.wearaid.array.stripe.Stripes;

/** Reads a checkpoint's trees into an empty map and segment table, on the opening thread. */
final class CheckpointLoader {
  /** Marking a page as lost takes memory, and this many take 3 GiB. */
  private static final long MOST_PAGES_MARKED_LOST = 1L << 28;

  private final Stripes stripes;
  private final Driver driver;
  private final Damage damage;
  private final Checkpoint checkpoint;
  private final PageMap map;
  private final SegmentTable table;
  private final int[] mappedPages;
  private final Map<Integer, Segment> metadataSegments = new HashMap<>();
  private final Map<Integer, Integer> metadataPages = new TreeMap<>();

  /** What to do with the leaves of one tree. */
  private interface Leaves {
    void loaded(long index, MemorySegment content) throws IOException;

    void lost(long firstIndex, long count) throws IOException;
  }

  CheckpointLoader(Site site, Checkpoint checkpoint) {
    this.stripes = site.stripes();
    this.driver = site.driver();
    this.damage = site.damage();
    this.checkpoint = checkpoint;
    this.map = site.map();
    this.table = site.table();
    this.mappedPages = new int[stripes.geometry().segmentCount()];
  }

  void load() throws IOException {
    load(table.tree(), checkpoint.segmentTable(), new TableLeaves());
    adopt(checkpoint.user(), StreamKind.USER);
    adopt(checkpoint.cleaner(), StreamKind.CLEANER);
    load(map.tree(), checkpoint.map(), new MapLeaves());
    for (int number = 0; number < mappedPages.length; number++) {
      Segment segment = table.get(number);
      if (mappedPages[number] != (segment == null ? 0 : segment.livePages())) {
        damage.report("the map and the segment table disagree about segment " + number);
        if (segment == null) {
          table.open(new Position(number, 0, 0, stripes.spec().layout()), StreamKind.USER);
        }
      }
    }
  }

  /** A new array's table is empty, and its streams' first segments are named by the label alone. */
  private void adopt(Position position, StreamKind stream) {
    if (table.get(position.segment()) == null) {
      table.open(position, stream);
    }
  }

  /**
   * Enters the segments that hold the checkpoint into the table, and returns the open one. That
   * must wait for replay: one may have held data when the snapshot was taken, and been cleaned
   * while it was written.
   */
  Segment claimMetadataSegments() throws IOException {
    int open = checkpoint.metadata().segment();
    metadataPages.putIfAbsent(open, 0);
    for (Map.Entry<Integer, Integer> pages : metadataPages.entrySet()) {
      Segment earlier = table.get(pages.getKey());
      if (earlier != null && (earlier.livePages() != 0 || !earlier.isSealed())) {
        damage.report("segment " + earlier.number() + " holds both data and the checkpoint");
      }
      Segment segment =
          table.open(metadataSegment(pages.getKey()).position(0), StreamKind.METADATA);
      table.addLive(segment, pages.getValue());
      if (segment.number() != open) {
        table.seal(segment, checkpoint.sequence(), 0);
      }
    }
    return Objects.requireNonNull(table.get(open));
  }

  private Segment metadataSegment(int number) {
    return metadataSegments.computeIfAbsent(
        number,
        _ -> new Segment(new Position(number, 0, 0, stripes.spec().layout()), StreamKind.METADATA));
  }

  private void load(PageTree tree, Checkpoint.Root root, Leaves leaves) throws IOException {
    if (root.height() != tree.root().height()) {
      throw misfit();
    }
    if (root.entry() == MapEntry.UNMAPPED) {
      return;
    }
    MemorySegment page = stripes.buffers().take(1);
    PageFetch fetch = new PageFetch(stripes, page, 1);
    ask(fetch, 0, tree.root(), root.entry(), root.checksum());
    await(fetch);
    take(tree, tree.root(), fetch.failed(0) ? MemorySegment.NULL : page, leaves);
    stripes.buffers().give(page);
  }

  private static IOException misfit() {
    return new IOException("the checkpoint does not fit the array that the labels describe");
  }

  private void take(PageTree tree, TreeNode node, MemorySegment content, Leaves leaves)
      throws IOException {
    if (content.byteSize() == 0) {
      leaves.lost(node.firstLeaf(), tree.leavesUnder(node));
    } else if (node.height() == 0) {
      leaves.loaded(node.firstLeaf(), tree.load(node, content));
    } else {
      loadChildren(tree, node, content, leaves);
    }
  }

  private void loadChildren(PageTree tree, TreeNode parent, MemorySegment content, Leaves leaves)
      throws IOException {
    MemorySegment pages = stripes.buffers().take(MapEntry.PER_PAGE);
    PageFetch fetch = new PageFetch(stripes, pages, MapEntry.PER_PAGE);
    for (int index = 0; index < MapEntry.PER_PAGE; index++) {
      long entry = MapEntry.get(content, index);
      if (entry != MapEntry.UNMAPPED) {
        ask(fetch, index, tree.child(parent, index), entry, MapEntry.getChecksum(content, index));
      }
    }
    await(fetch);
    for (int index = 0; index < MapEntry.PER_PAGE; index++) {
      if (MapEntry.get(content, index) != MapEntry.UNMAPPED) {
        MemorySegment page = fetch.failed(index) ? MemorySegment.NULL : Page.at(pages, index);
        take(tree, tree.child(parent, index), page, leaves);
      }
    }
    stripes.buffers().give(pages);
  }

  private void ask(PageFetch fetch, int index, TreeNode node, long entry, int checksum)
      throws IOException {
    if (!stripes.spec().isInLog(entry)) {
      throw misfit();
    }
    int number = stripes.geometry().segmentOf(entry);
    node.storedAt(entry, checksum);
    metadataPages.merge(number, 1, Integer::sum);
    fetch.add(index, metadataSegment(number), entry, checksum);
  }

  private void await(PageFetch fetch) {
    CompletableFuture<Boolean> done = new CompletableFuture<>();
    fetch.start(() -> done.complete(true));
    driver.await(done);
  }

  private final class TableLeaves implements Leaves {
    @Override
    public void loaded(long index, MemorySegment content) throws IOException {
      try {
        table.load(index, content);
      } catch (IllegalArgumentException | ArithmeticException _) {
        throw misfit();
      }
    }

    @Override
    public void lost(long firstIndex, long count) throws IOException {
      damage.report("a page of the segment table is damaged beyond repair");
    }
  }

  private final class MapLeaves implements Leaves {
    @Override
    public void loaded(long index, MemorySegment content) throws IOException {
      for (int i = 0; i < MapEntry.PER_PAGE; i++) {
        long entry = MapEntry.get(content, i);
        map.loaded(index * MapEntry.PER_PAGE + i, entry);
        if (MapEntry.isMapped(entry)) {
          if (!stripes.spec().isInLog(entry)) {
            throw misfit();
          }
          mappedPages[stripes.geometry().segmentOf(entry)]++;
        }
      }
    }

    @Override
    public void lost(long firstIndex, long count) throws IOException {
      long first = firstIndex * MapEntry.PER_PAGE;
      long end = Math.min(map.pageCount(), first + count * MapEntry.PER_PAGE);
      damage.report(
          "the map of offsets %d to %d is damaged beyond repair"
              .formatted(first * Page.BYTES, end * Page.BYTES));
      if (end - first > MOST_PAGES_MARKED_LOST) {
        throw new IOException("too much of the map is damaged to salvage the array");
      }
      map.set(new Range(first, end - first, MapEntry.LOST));
    }
  }
}
