package org.wearaid.array.format;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/**
 * The copies of records that later records and labels carry, so that none exists in one row only.
 *
 * <pre>
 *  0 24  position
 * 24  8  sequence
 * 32  8  time
 * 40  1  stream
 * 41  1  1 for a summary, else 0
 * 42  2  page count; 0 for a summary
 * 44  2  range count
 * 46     a summary's successor; or pages (without addresses for metadata), then ranges
 * </pre>
 */
public final class Echoes {
  private static final int HEADER_BYTES = 46;
  private static final int SUMMARY_BYTES = HEADER_BYTES + Position.BYTES;
  private static final PageList NO_PAGES = new PageList(new long[0], new int[0], 0);

  /**
   * The room for a data record's own pages and ranges. It leaves as much for those of the record
   * before it, and room for a summary of each data stream between the two.
   */
  public static final int OWN_LIST_BYTES =
      (CommitRecord.LIST_BYTES - HEADER_BYTES - 2 * SUMMARY_BYTES) / 2;

  private Echoes() {}

  /** What an echo keeps of a record. */
  public static CommitRecord of(CommitRecord record) {
    PageList pages = record.isSummary() ? NO_PAGES : record.pages();
    return new CommitRecord(
        record.position(),
        record.stream(),
        0,
        record.sequence(),
        0,
        record.timeMillis(),
        pages,
        record.ranges(),
        record.successor());
  }

  static int bytes(CommitRecord echo) {
    int pageBytes = hasAddresses(echo.stream()) ? PageList.BYTES_PER_PAGE : Integer.BYTES;
    return (echo.isSummary() ? SUMMARY_BYTES : HEADER_BYTES)
        + echo.pages().count() * pageBytes
        + echo.ranges().size() * Range.BYTES;
  }

  private static boolean hasAddresses(StreamKind stream) {
    return stream != StreamKind.METADATA;
  }

  static void put(ByteBuffer out, List<CommitRecord> echoes) {
    for (CommitRecord echo : echoes) {
      Position successor = echo.successor();
      echo.position().put(out);
      out.putLong(echo.sequence()).putLong(echo.timeMillis());
      out.put(echo.stream().stored()).put((byte) (successor == null ? 0 : 1));
      out.putShort((short) echo.pages().count()).putShort((short) echo.ranges().size());
      if (successor != null) {
        successor.put(out);
      }
      echo.pages().put(out, hasAddresses(echo.stream()));
      echo.ranges().forEach(range -> range.put(out));
    }
  }

  static List<CommitRecord> get(ByteBuffer in, int count) {
    List<CommitRecord> echoes = new ArrayList<>();
    while (echoes.size() < count) {
      Position position = Position.get(in);
      long sequence = in.getLong();
      long time = in.getLong();
      StreamKind stream = StreamKind.fromStored(in.get());
      boolean summary = in.get() != 0;
      int pageCount = Short.toUnsignedInt(in.getShort());
      int rangeCount = Short.toUnsignedInt(in.getShort());
      Position successor = summary ? Position.get(in) : null;
      PageList pages = PageList.get(in, pageCount, hasAddresses(stream));
      List<Range> ranges = new ArrayList<>();
      while (ranges.size() < rangeCount) {
        ranges.add(Range.get(in));
      }
      echoes.add(
          new CommitRecord(position, stream, 0, sequence, 0, time, pages, ranges, successor));
    }
    return echoes;
  }
}
