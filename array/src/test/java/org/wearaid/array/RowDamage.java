package org.wearaid.array;

import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.LongStream;
import org.wearaid.array.format.Checkpoint;
import org.wearaid.array.format.CommitRecord;
import org.wearaid.array.format.Label;
import org.wearaid.array.format.MapEntry;
import org.wearaid.array.format.StreamKind;

/**
 * Damage just beyond what the level tolerates, in one row of a stopped array, and what the array
 * must make of it: it opens for writing, gives no wrong byte, and loses no page of another row.
 */
final class RowDamage {
  private static final int PAGE = Rig.PAGE;

  /** What a row may hold. */
  enum Target {
    MAP_ROOT,
    MAP_LEAF,
    JOURNAL,
    SEGMENT_TABLE,
    METADATA_RECORD,
    REPLAYED_RECORD,
    REPLAYED_SUMMARY,
    OLD_RECORD,
    END_OF_LOG,
    ANYTHING
  }

  private final Rig rig;
  private final byte[] content;
  private final Set<ByteBuffer> pagesInRow = new HashSet<>();

  /** Spoils a page on some drives. {@code content} is the volume's, and all of it is flushed. */
  RowDamage(
      Rig rig, byte[] content, long memberPage, List<SimulatedDrive> spoiled, boolean unreadable) {
    this.rig = rig;
    this.content = content;
    rig.drives.forEach(drive -> pagesInRow.add(ByteBuffer.wrap(drive.store.read(memberPage))));
    spoiled.forEach(drive -> drive.spoil(memberPage, 1, unreadable));
  }

  /** The pages of a member whose rows hold such a thing. The drives are given by slot. */
  static List<Long> rowsOf(Target target, Rig rig, List<SimulatedDrive> members, Label label) {
    Checkpoint checkpoint = label.log().checkpoint();
    List<CommitRecord> records = records(rig, members);
    List<CommitRecord> young =
        records.stream()
            .filter(r -> r.stream() != StreamKind.METADATA && r.sequence() > checkpoint.sequence())
            .toList();
    return switch (target) {
      case MAP_ROOT -> treeRows(members, checkpoint.map().entry(), 0);
      case MAP_LEAF -> treeRows(members, checkpoint.map().entry(), 1);
      case JOURNAL -> treeRows(members, checkpoint.journal().root().entry(), 1);
      case SEGMENT_TABLE -> treeRows(members, checkpoint.segmentTable().entry(), 1);
      case METADATA_RECORD -> rows(rig, records, r -> r.stream() == StreamKind.METADATA);
      case REPLAYED_RECORD -> rows(rig, young, r -> !r.isSummary());
      case REPLAYED_SUMMARY -> rows(rig, young, CommitRecord::isSummary);
      case OLD_RECORD -> rows(rig, records, r -> r.sequence() <= checkpoint.sequence());
      case END_OF_LOG ->
          young.stream()
              .max(Comparator.comparingLong(CommitRecord::sequence))
              .map(
                  r ->
                      rig.geometry.memberPage(
                          r.position().segment(), r.outline().endRow(rig.layout)))
              .stream()
              .toList();
      case ANYTHING -> logPages(rig).boxed().toList();
    };
  }

  static LongStream logPages(Rig rig) {
    return LongStream.range(
        rig.geometry.memberPage(0, 0), rig.geometry.memberPage(rig.geometry.segmentCount(), 0));
  }

  private static List<CommitRecord> records(Rig rig, List<SimulatedDrive> members) {
    List<CommitRecord> records = new ArrayList<>();
    for (SimulatedDrive drive : members) {
      logPages(rig)
          .mapToObj(page -> MemorySegment.ofArray(drive.store.read(page)))
          .map(page -> CommitRecord.decode(page, rig.created.arrayId()))
          .filter(Objects::nonNull)
          .forEach(records::add);
    }
    return records;
  }

  private static List<Long> rows(
      Rig rig, List<CommitRecord> records, Predicate<CommitRecord> wanted) {
    return records.stream()
        .filter(wanted)
        .map(r -> rig.geometry.memberPage(r.position().segment(), r.position().row()))
        .toList();
  }

  /** That of a page of a tree, and those of so many levels below it. */
  private static List<Long> treeRows(List<SimulatedDrive> members, long entry, int levels) {
    List<Long> rows = new ArrayList<>();
    if (MapEntry.isMapped(entry)) {
      rows.add(MapEntry.memberPage(entry));
      byte[] page = members.get(MapEntry.slot(entry)).store.read(MapEntry.memberPage(entry));
      for (int child = 0; levels > 0 && child < MapEntry.PER_PAGE; child++) {
        rows.addAll(
            treeRows(members, MapEntry.get(MemorySegment.ofArray(page), child), levels - 1));
      }
    }
    return rows;
  }

  /** Reads the whole of the open volume, and returns the pages that gave errors. */
  List<Integer> check() {
    List<Integer> lost = new ArrayList<>();
    check(0, content.length / PAGE, lost);
    return lost;
  }

  private void check(int first, int end, List<Integer> lost) {
    byte[] expected = Arrays.copyOfRange(content, first * PAGE, end * PAGE);
    try {
      int at = Arrays.mismatch(rig.read((long) first * PAGE, expected.length), expected);
      PowerCutRun.require(at < 0, "page " + (first + at / PAGE) + " is silently wrong");
    } catch (IOException e) {
      if (end - first > 1) {
        check(first, (first + end) / 2, lost);
        check((first + end) / 2, end, lost);
      } else if (pagesInRow.contains(ByteBuffer.wrap(expected))) {
        lost.add(first);
      } else {
        throw new AssertionError("page " + first + " of another row is lost", e);
      }
    }
  }

  /** Writes the lost pages again, as from a backup, after which all must read. */
  void restore() throws IOException {
    for (int page : check()) {
      rig.write((long) page * PAGE, Arrays.copyOfRange(content, page * PAGE, (page + 1) * PAGE));
    }
    rig.flush();
    PowerCutRun.require(check().isEmpty(), "a page stays lost though it was overwritten");
  }
}
