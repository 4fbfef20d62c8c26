package org.wearaid.array.format;

/**
 * What a summary keeps of a commit: enough to find and verify every cell.
 *
 * @param hasRanges whether replay needs the commit's record as well
 */
public record CommitOutline(long sequence, int row, PageList pages, boolean hasRanges) {

  public CommitShape shape(Layout layout) {
    return CommitShape.of(layout.code(), pages.count());
  }

  /** The row after the commit. */
  public int endRow(Layout layout) {
    return row + shape(layout).rows();
  }
}
