package org.wearaid.array.format;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.UUID;

/**
 * What the fields of a label must keep to. A checksum shows only that they are as they were
 * written; these keep a wrong one from steering reads and writes outside their place.
 */
final class LabelLimits {
  private static final long LARGEST_COUNT = 1L << 62;
  private static final int MOST_COLUMN_PAGES = 1 << 13;

  private static final int MOST_JOURNAL_RECORDS = 1 << 30;

  private LabelLimits() {}

  /** Throws {@link IllegalArgumentException} with the name of the first field that is wrong. */
  static void check(Label label) {
    ArraySpec spec = label.spec();
    check(spec);
    require(isCount(label.generation()) && isCount(label.settledGeneration()), "generation");
    require(label.settledGeneration() <= label.generation(), "settled generation");
    Set<UUID> ids = new HashSet<>();
    for (Seat seat : label.roster()) {
      require(ids.add(seat.memberId()), "member id");
      require(isCount(seat.joinedGeneration()) && isCount(seat.droppedAtSequence()), "seat");
    }
    check(label.log(), spec);
    label.extensions().safeguards().echoes().forEach(echo -> check(echo, spec));
    require(label.extensions().scrub().cursor().isWithin(spec.geometry()), "scrub position");
    require(label.extensions().lost().size() <= Extensions.MOST_LOST_RANGES, "lost pages");
    require(label.extensions().standby() == null || !label.ownSeat().active(), "standby");
  }

  private static void check(ArraySpec spec) {
    Layout layout = spec.layout();
    Geometry geometry = spec.geometry();
    require(ArraySpec.isName(spec.name()), "name");
    require(layout == Layout.of(layout.code().level(), layout.code().columns()), "layout");
    require(geometry.columnPages() > 3 && geometry.columnPages() <= MOST_COLUMN_PAGES, "column");
    require(geometry.commitRows() > 0 && geometry.commitRows() <= MOST_COLUMN_PAGES, "commit rows");
    require(geometry.commitPages(layout, 0) > 0, "column");
    require(geometry.logOffsetPages() >= Geometry.LABEL_AREA_BYTES / Page.BYTES, "log offset");
    require(geometry.segmentCount() >= StreamKind.values().length, "segments");
    require(geometry.minimumMemberBytes() <= Geometry.LARGEST_MEMBER_BYTES, "segments");
    long logPages = (long) geometry.segmentCount() * geometry.segmentPages(layout);
    require(spec.volumePages() > 0 && spec.volumePages() <= logPages, "size");
    require(spec.reserveMillionths() >= 0 && spec.reserveMillionths() <= 1_000_000, "reserve");
  }

  private static void check(LogState log, ArraySpec spec) {
    Checkpoint checkpoint = log.checkpoint();
    require(isCount(checkpoint.sequence()) && isCount(log.durableSequence()), "sequence");
    require(checkpoint.sequence() <= log.durableSequence(), "checkpoint sequence");
    Set<Integer> segments = new HashSet<>();
    for (Position at : List.of(checkpoint.user(), checkpoint.cleaner(), checkpoint.metadata())) {
      require(isInLog(at, spec) && segments.add(at.segment()), "position");
    }
    Checkpoint.Journal journal = checkpoint.journal();
    require(isCount(journal.tail()) && isCount(journal.head()), "journal");
    require(
        journal.tail() <= journal.head() && journal.head() - journal.tail() < MOST_JOURNAL_RECORDS,
        "journal");
    for (Checkpoint.Root root :
        List.of(checkpoint.map(), checkpoint.segmentTable(), journal.root())) {
      require(root.entry() == MapEntry.UNMAPPED || spec.isInLog(root.entry()), "root");
    }
    long first = -1;
    for (Epochs.Epoch epoch : log.epochs().list()) {
      require(epoch.firstSequence() > first && isCount(epoch.firstSequence()), "epoch");
      first = epoch.firstSequence();
    }
    require(log.epochs().list().size() <= 2 * Epochs.MOST, "epochs");
  }

  private static void check(CommitRecord echo, ArraySpec spec) {
    Position successor = echo.successor();
    require(echo.stream() != StreamKind.METADATA && isCount(echo.sequence()), "echo");
    require(
        isInLog(echo.position(), spec) && (successor == null || isInLog(successor, spec)), "echo");
    require(echo.outline().endRow(spec.layout()) <= spec.geometry().columnPages(), "echo");
    for (int page = 0; page < echo.pages().count(); page++) {
      long address = echo.pages().address(page);
      require(address == PageList.NO_ADDRESS || address < spec.volumePages(), "echo");
    }
  }

  private static boolean isInLog(Position at, ArraySpec spec) {
    return at.layout() == spec.layout()
        && at.segment() >= 0
        && at.segment() < spec.geometry().segmentCount()
        && at.row() >= 0
        && at.row() <= spec.geometry().summaryRow(at.layout());
  }

  private static boolean isCount(long value) {
    return value >= 0 && value < LARGEST_COUNT;
  }

  private static void require(boolean holds, String field) {
    if (!holds) {
      throw new IllegalArgumentException(field);
    }
  }
}
