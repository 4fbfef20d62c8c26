package org.wearaid.array.format;

import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/**
 * The commits of a segment, in order: the content of the pages of its last commit.
 *
 * <pre>
 * 0 4  rows used
 * 4 4  commit count, then for each: 8 sequence, 4 row, 2 page count, 2 flags, its pages
 * </pre>
 *
 * A commit is absent if its record was unreadable when the array was opened with the segment
 * unsealed.
 */
public record Summary(int usedRows, List<CommitOutline> commits) {
  private static final int HEADER_BYTES = 8;
  private static final int COMMIT_BYTES = 16;
  private static final int HAS_RANGES = 1;

  /** The longest summary is that of one-row commits, each of which has a cell for its record. */
  static int mostPages(int rows, int dataColumns) {
    int rowBytes = COMMIT_BYTES + (dataColumns - 1) * PageList.BYTES_PER_PAGE;
    return Math.ceilDiv(HEADER_BYTES + rows * rowBytes, Page.BYTES);
  }

  public static Summary decode(MemorySegment pages) {
    ByteBuffer in = Page.fields(pages);
    int usedRows = in.getInt();
    List<CommitOutline> commits = new ArrayList<>();
    for (int left = in.getInt(); left > 0; left--) {
      long sequence = in.getLong();
      int row = in.getInt();
      int pageCount = Short.toUnsignedInt(in.getShort());
      boolean hasRanges = (in.getShort() & HAS_RANGES) != 0;
      commits.add(new CommitOutline(sequence, row, PageList.get(in, pageCount, true), hasRanges));
    }
    return new Summary(usedRows, commits);
  }

  public int pageCount() {
    int bytes = HEADER_BYTES;
    for (CommitOutline commit : commits) {
      bytes += COMMIT_BYTES + commit.pages().count() * PageList.BYTES_PER_PAGE;
    }
    return Math.ceilDiv(bytes, Page.BYTES);
  }

  public void encode(MemorySegment pages) {
    ByteBuffer out = Page.fields(pages.fill((byte) 0));
    out.putInt(usedRows).putInt(commits.size());
    for (CommitOutline commit : commits) {
      out.putLong(commit.sequence()).putInt(commit.row());
      out.putShort((short) commit.pages().count());
      out.putShort((short) (commit.hasRanges() ? HAS_RANGES : 0));
      commit.pages().put(out, true);
    }
  }

  /** Whether the commits cover every used row. */
  public boolean isComplete(Layout layout) {
    return commits.stream().mapToInt(commit -> commit.shape(layout).rows()).sum() == usedRows;
  }
}
