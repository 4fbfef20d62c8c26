package org.wearaid.array.format;

import org.wearaid.erasure.Code;

/**
 * How every member is divided.
 *
 * <pre>
 * member: | labels | scratch | column of segment 0 | column of segment 1 | ... | slack | labels |
 * column: | commits ... | summary | vertical reserve |
 * </pre>
 *
 * @param logOffsetPages where the first column starts
 * @param commitRows the most rows that a commit of pages may have
 */
public record Geometry(int columnPages, int segmentCount, int logOffsetPages, int commitRows) {
  public static final int LABEL_AREA_BYTES = 128 << 10;
  public static final long SMALLEST_MEMBER_BYTES = 64L << 20;
  public static final long LARGEST_MEMBER_BYTES = 1L << 50;

  /** Divides a member, leaving slack so that a slightly smaller drive can replace it. */
  public static Geometry forMember(long memberBytes) {
    long slackBytes = Math.clamp(memberBytes / 64, 2 << 20, 64 << 20);
    int columnBytes = Math.clamp(Long.highestOneBit(memberBytes / 256), 512 << 10, 32 << 20);
    long logBytes = memberBytes - slackBytes - columnBytes - LABEL_AREA_BYTES;
    int columnPages = columnBytes / Page.BYTES;
    return new Geometry(columnPages, Math.toIntExact(logBytes / columnBytes), columnPages, 128);
  }

  public long minimumMemberBytes() {
    return memberPage(segmentCount, 0) * Page.BYTES + LABEL_AREA_BYTES;
  }

  public long columnBytes() {
    return (long) columnPages * Page.BYTES;
  }

  /** The page of a member at which a row of a segment lies. */
  public long memberPage(int segment, int row) {
    return logOffsetPages + (long) segment * columnPages + row;
  }

  public int segmentOf(long entry) {
    return (int) ((MapEntry.memberPage(entry) - logOffsetPages) / columnPages);
  }

  public int rowOf(long entry) {
    return (int) ((MapEntry.memberPage(entry) - logOffsetPages) % columnPages);
  }

  /** The map entry of a page of the commit that starts at {@code firstRow}. */
  public long entryOf(Layout layout, int segment, int firstRow, CommitShape shape, int pageIndex) {
    int position = shape.position(pageIndex);
    int row = position % shape.rows();
    int slot = layout.slot(segment, position / shape.rows());
    return MapEntry.mapped(slot, memberPage(segment, firstRow + row), shape.width(row));
  }

  public VerticalShape vertical() {
    return new VerticalShape(columnPages);
  }

  /** The row at which a segment's summary starts, and before which its other commits end. */
  public int summaryRow(Layout layout) {
    int rows = vertical().reserveRow();
    int summaryPages = Summary.mostPages(rows, layout.code().dataColumns());
    return rows - CommitShape.of(layout.code(), summaryPages).rows();
  }

  /** The pages of the longest commit in whole rows that can start at a row; below 1 if none. */
  public int commitPages(Layout layout, int row) {
    return commitPages(layout, row, CommitLimits.LONGEST);
  }

  /** The same, within further limits. */
  public int commitPages(Layout layout, int row, CommitLimits limits) {
    Code code = layout.code();
    int rows = Math.min(commitRows, summaryRow(layout) - row - limits.parityRows());
    while (CommitShape.pagesIn(code, rows) > limits.listBytes() / PageList.BYTES_PER_PAGE) {
      rows--;
    }
    return rows < 1 ? 0 : CommitShape.pagesIn(code, rows);
  }

  /** The pages that a segment holds in the longest commits that the format has. */
  public int segmentPages(Layout layout) {
    return segmentPages(layout, CommitLimits.LONGEST);
  }

  /** The pages that a segment holds when no commit is cut short of these limits. */
  public int segmentPages(Layout layout, CommitLimits limits) {
    int total = 0;
    int row = 0;
    for (int pages = commitPages(layout, 0, limits);
        pages > 0;
        pages = commitPages(layout, row, limits)) {
      total += pages;
      row += CommitShape.of(layout.code(), pages).rows() + limits.parityRows();
    }
    return total;
  }
}
