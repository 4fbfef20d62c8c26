package org.wearaid.array.format;

import java.lang.foreign.MemorySegment;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * The first page of a commit. Replay applies its ranges in order, and then its pages.
 *
 * <pre>
 *   0 32  envelope
 *  32 24  the commit's position
 *  56  8  epoch
 *  64  8  sequence
 *  72  8  durable sequence
 *  80  8  time
 *  88  1  stream
 *  89  1  1 for a summary, else 0
 *  90  2  page count
 *  92  2  range count
 *  94  2  echo count
 *  96 24  a summary's successor
 * 128     pages (without addresses in a summary), then ranges, then echoes
 * </pre>
 *
 * @param durableSequence the highest sequence that was durable when the commit was closed
 * @param successor where the stream goes on, if the commit is its segment's summary
 * @param echoes copies of earlier records, as {@link Echoes} stores them
 */
public record CommitRecord(
    Position position,
    StreamKind stream,
    long epoch,
    long sequence,
    long durableSequence,
    long timeMillis,
    PageList pages,
    List<Range> ranges,
    @Nullable Position successor,
    List<CommitRecord> echoes) {
  private static final Envelope ENVELOPE = new Envelope("WEARAIDC");
  private static final int SUCCESSOR_OFFSET = 96;
  private static final int LISTS_OFFSET = 128;

  /** The room for pages and ranges. */
  public static final int LIST_BYTES = Page.BYTES - LISTS_OFFSET;

  public static final int MOST_PAGES = LIST_BYTES / PageList.BYTES_PER_PAGE;

  /** One without echoes. */
  public CommitRecord(
      Position position,
      StreamKind stream,
      long epoch,
      long sequence,
      long durableSequence,
      long timeMillis,
      PageList pages,
      List<Range> ranges,
      @Nullable Position successor) {
    this(
        position,
        stream,
        epoch,
        sequence,
        durableSequence,
        timeMillis,
        pages,
        ranges,
        successor,
        List.of());
  }

  /** With as many of these as fit, from the first. */
  public CommitRecord withEchoes(List<CommitRecord> wanted) {
    int left = LIST_BYTES - pages.count() * PageList.BYTES_PER_PAGE - ranges.size() * Range.BYTES;
    List<CommitRecord> fitting = new ArrayList<>();
    for (CommitRecord echo : wanted) {
      if (Echoes.bytes(echo) <= left) {
        left -= Echoes.bytes(echo);
        fitting.add(echo);
      }
    }
    return new CommitRecord(
        position,
        stream,
        epoch,
        sequence,
        durableSequence,
        timeMillis,
        pages,
        ranges,
        successor,
        fitting);
  }

  /** Whether the first eight bytes are those of a record. */
  public static boolean mayBegin(MemorySegment bytes) {
    return ENVELOPE.startsWithMagic(bytes);
  }

  /** The record in {@code page}, if it is intact and belongs to this array. */
  public static @Nullable CommitRecord decode(MemorySegment page, UUID arrayId) {
    ByteBuffer in = ENVELOPE.openIfOf(page, arrayId);
    try {
      return in == null ? null : get(in);
    } catch (IllegalArgumentException | BufferUnderflowException e) {
      // User data can imitate a record as far as its checksum.
      return null;
    }
  }

  private static CommitRecord get(ByteBuffer in) {
    Position position = Position.get(in);
    long epoch = in.getLong();
    long sequence = in.getLong();
    long durable = in.getLong();
    long time = in.getLong();
    StreamKind stream = StreamKind.fromStored(in.get());
    boolean summary = in.get() != 0;
    int pageCount = Short.toUnsignedInt(in.getShort());
    int rangeCount = Short.toUnsignedInt(in.getShort());
    int echoCount = Short.toUnsignedInt(in.getShort());
    Position successor = summary ? Position.get(in.position(SUCCESSOR_OFFSET)) : null;
    PageList pages = PageList.get(in.position(LISTS_OFFSET), pageCount, !summary);
    List<Range> ranges = new ArrayList<>();
    for (int i = 0; i < rangeCount; i++) {
      ranges.add(Range.get(in));
    }
    return new CommitRecord(
        position,
        stream,
        epoch,
        sequence,
        durable,
        time,
        pages,
        ranges,
        successor,
        Echoes.get(in, echoCount));
  }

  public void encode(MemorySegment page, UUID arrayId) {
    ByteBuffer out = ENVELOPE.begin(page, arrayId);
    position.put(out);
    out.putLong(epoch).putLong(sequence).putLong(durableSequence).putLong(timeMillis);
    out.put(stream.stored()).put((byte) (isSummary() ? 1 : 0));
    out.putShort((short) pages.count()).putShort((short) ranges.size());
    out.putShort((short) echoes.size());
    if (successor != null) {
      successor.put(out.position(SUCCESSOR_OFFSET));
    }
    pages.put(out.position(LISTS_OFFSET), !isSummary());
    for (Range range : ranges) {
      range.put(out);
    }
    Echoes.put(out, echoes);
    Envelope.seal(page);
  }

  public boolean isSummary() {
    return successor != null;
  }

  public CommitOutline outline() {
    return new CommitOutline(sequence, position.row(), pages, !ranges.isEmpty());
  }
}
