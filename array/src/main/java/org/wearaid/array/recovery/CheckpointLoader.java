package org.wearaid.array.recovery;

import java.io.IOException;
import java.util.Arrays;
import java.util.Objects;
import java.util.function.LongPredicate;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.wearaid.array.format.ArraySpec;
import org.wearaid.array.format.Checkpoint;
import org.wearaid.array.format.Geometry;
import org.wearaid.array.format.MapEntry;
import org.wearaid.array.format.Position;
import org.wearaid.array.format.StreamKind;
import org.wearaid.array.log.StreamEnd;
import org.wearaid.array.map.Branch;
import org.wearaid.array.map.Leaves;
import org.wearaid.array.map.PageMap;
import org.wearaid.array.map.PageTree;
import org.wearaid.array.map.Segment;
import org.wearaid.array.map.SegmentTable;
import org.wearaid.array.map.StoredJournal;

/**
 * Reads a checkpoint into an empty map and segment table, on the opening thread. The leaves of a
 * large map stay on the members until they are needed.
 */
final class CheckpointLoader {
  /** So many take 256 MiB, and under a second. */
  private static final int MOST_LEAVES_READ_AT_ONCE = 1 << 16;

  private final Site site;
  private final ArraySpec spec;
  private final Damage damage;
  private final Checkpoint checkpoint;
  private final PageMap map;
  private final SegmentTable table;
  private final TreeLoader trees;
  private final MapReader reader;

  CheckpointLoader(Site site, MapReader reader, Checkpoint checkpoint) {
    this.site = site;
    this.spec = site.stripes().spec();
    this.damage = site.damage();
    this.checkpoint = checkpoint;
    this.map = site.map();
    this.table = site.table();
    this.trees = new TreeLoader(site);
    this.reader = reader;
  }

  /** With {@code whole} it reads and checks every leaf, however many there are. */
  void load(boolean whole) throws IOException {
    loadTable();
    adopt(checkpoint.user(), StreamKind.USER);
    adopt(checkpoint.cleaner(), StreamKind.CLEANER);
    map.loaded(table.inUse().mapToLong(Segment::livePages).sum());
    Leaves leaves = map.leaves();
    trees.load(leaves.tree(), checkpoint.map(), PageMap.leafCount(map.pageCount()), reader::giveUp);
    for (Branch branch : leaves.tree().branches()) {
      branch.forEachChild(
          (height, index, _, _) -> {
            if (height == 0) {
              leaves.used().add(index);
            }
          });
    }
    if (!checkpoint.journal().isEmpty()) {
      loadJournal(checkpoint.journal(), leaves.storedJournal());
    }
    if (whole
        || leaves.used().size() <= Math.min(leaves.mostInMemory(), MOST_LEAVES_READ_AT_ONCE)) {
      compareMapWithTable();
    }
  }

  private void loadTable() throws IOException {
    long leafCount = SegmentTable.leafCount(spec.geometry());
    TreeLoader.Loss loss =
        (_, _) -> damage.report("a page of the segment table is damaged beyond repair");
    trees.load(table.tree(), checkpoint.segmentTable(), leafCount, loss);
    try {
      trees.readLeaves(table.tree(), LongStream.range(0, leafCount).toArray(), table::load, loss);
    } catch (IllegalArgumentException | ArithmeticException _) {
      throw TreeLoader.misfit();
    }
  }

  /** A new array's table is empty, and its streams' first segments are named by the label alone. */
  private void adopt(Position position, StreamKind stream) {
    if (table.get(position.segment()) == null) {
      table.open(position, stream);
    }
  }

  private void loadJournal(Checkpoint.Journal stored, StoredJournal journal) throws IOException {
    long ringPages = PageTree.leavesUnder(journal.tree().height());
    if (stored.endPage() - stored.firstPage() > ringPages) {
      throw TreeLoader.misfit();
    }
    journal.resume(stored);
    JournalLoader loader = new JournalLoader(site, stored);
    trees.load(journal.tree(), stored.root(), ringPages, (_, _) -> loader.reportLoss());
    long[] leaves =
        LongStream.range(stored.firstPage(), stored.endPage()).map(journal::leafOf).toArray();
    trees.readLeaves(
        journal.tree(), leaves, (_, page) -> loader.take(page), (_, _) -> loader.skip());
  }

  private void compareMapWithTable() throws IOException {
    int[] mappedPages = new int[spec.geometry().segmentCount()];
    reader.forEachLeaf(0, map.pageCount(), true, (first, end) -> count(first, end, mappedPages));
    for (int number = 0; number < mappedPages.length; number++) {
      Segment segment = table.get(number);
      int counted = segment == null ? 0 : segment.livePages();
      if (mappedPages[number] > counted || (mappedPages[number] < counted && !map.leafWasLost())) {
        damage.report("the map and the segment table disagree about segment " + number);
      }
      // The pages of a leaf that has only now been given up keep their segments, until that is
      // durable.
      if (mappedPages[number] > counted || (segment != null && !map.hasUnsettledLoss())) {
        map.recount(segment == null ? standIn(number) : segment, mappedPages[number]);
      }
    }
  }

  /**
   * For a data segment whose entry is lost. Without its life it cannot be listed, so it is emptied.
   */
  private Segment standIn(int number) {
    Segment segment = table.open(new Position(number, 0, 0, spec.layout()), StreamKind.USER);
    table.seal(segment, checkpoint.sequence(), 0);
    return segment;
  }

  /**
   * After the replay of a damaged log or checkpoint: marks as lost the entries that point to where
   * no data can be, and has the table count the rest.
   */
  void reconcile(StreamEnd user, StreamEnd cleaner) throws IOException {
    Geometry geometry = spec.geometry();
    int[] mappedPages = new int[geometry.segmentCount()];
    LongPredicate isMisplaced =
        entry ->
            holdsCheckpoint(geometry.segmentOf(entry))
                || Stream.of(user, cleaner)
                    .anyMatch(
                        end ->
                            end.segment().number() == geometry.segmentOf(entry)
                                && end.row() <= geometry.rowOf(entry));
    reader.forEachLeaf(
        0,
        map.pageCount(),
        true,
        (first, end) -> {
          map.forEachMapped(
              first,
              end,
              address -> {
                if (isMisplaced.test(map.entry(address))) {
                  map.set(address, MapEntry.LOST, 0);
                }
              });
          count(first, end, mappedPages);
        });
    table.inUse().forEach(segment -> map.recount(segment, mappedPages[segment.number()]));
    map.loaded(Arrays.stream(mappedPages).asLongStream().sum());
  }

  private boolean holdsCheckpoint(int segment) {
    return segment == checkpoint.metadata().segment() || trees.pagesIn(segment) > 0;
  }

  private void count(long firstAddress, long endAddress, int[] mappedPages) throws IOException {
    for (long address = firstAddress; address < endAddress; address++) {
      long entry = map.entry(address);
      if (MapEntry.isMapped(entry)) {
        if (!spec.isInLog(entry)) {
          throw TreeLoader.misfit();
        }
        mappedPages[spec.geometry().segmentOf(entry)]++;
      }
    }
  }

  /**
   * Enters the segments that hold the checkpoint into the table, and returns the open one. That
   * must wait for replay: one may have held data when the snapshot was taken, and been cleaned
   * while it was written.
   */
  Segment claimMetadataSegments() throws IOException {
    int open = checkpoint.metadata().segment();
    for (int number = 0; number < spec.geometry().segmentCount(); number++) {
      if (holdsCheckpoint(number)) {
        claim(number, number != open);
      }
    }
    return Objects.requireNonNull(table.get(open));
  }

  private void claim(int number, boolean isSealed) throws IOException {
    site.requireEmpty(number, "holds both data and the checkpoint");
    Segment segment = table.open(new Position(number, 0, 0, spec.layout()), StreamKind.METADATA);
    table.addLive(segment, trees.pagesIn(number));
    if (isSealed) {
      table.seal(segment, checkpoint.sequence(), 0);
    }
  }
}
