package org.wearaid.array.format;

import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * The last page of a column that has vertical parity. It is written once that is durable.
 *
 * <pre>
 *    0  32  envelope
 *   32  24  its own position
 *   56  16  id of the member that it was written to
 *   72   4  parities in each stripe
 *  128 512  the checksum of each parity page, in the order of their rows
 *  640      a bit for each row that is covered
 * </pre>
 *
 * @param rows those that count in the parity. The others may hold anything
 */
public record ColumnHeader(
    Position position, UUID memberId, int parities, List<Integer> checksums, BitSet rows) {
  private static final Envelope ENVELOPE = new Envelope("WEARAIDV");
  private static final int CHECKSUMS_OFFSET = 128;
  private static final int ROWS_OFFSET = 640;

  /** The header in {@code page}, if it is intact and belongs to this array. */
  public static @Nullable ColumnHeader decode(MemorySegment page, ArraySpec spec) {
    ByteBuffer in = ENVELOPE.openIfOf(page, spec.id());
    try {
      return in == null ? null : get(in, spec.geometry().vertical());
    } catch (IllegalArgumentException unknownLayout) {
      return null;
    }
  }

  private static @Nullable ColumnHeader get(ByteBuffer in, VerticalShape shape) {
    Position position = Position.get(in);
    UUID memberId = Envelope.getId(in);
    int parities = in.getInt();
    BitSet rows = BitSet.valueOf(in.position(ROWS_OFFSET));
    if (parities < 1
        || parities > VerticalShape.MOST_PARITIES
        || rows.length() > shape.reserveRow()) {
      return null;
    }
    in.position(CHECKSUMS_OFFSET);
    List<Integer> checksums = new ArrayList<>();
    while (checksums.size() < parities * shape.stripeCount()) {
      checksums.add(in.getInt());
    }
    return new ColumnHeader(position, memberId, parities, checksums, rows);
  }

  public void encode(MemorySegment page, UUID arrayId) {
    ByteBuffer out = ENVELOPE.begin(page, arrayId);
    position.put(out);
    Envelope.putId(out, memberId);
    out.putInt(parities).position(CHECKSUMS_OFFSET);
    checksums.forEach(out::putInt);
    out.position(ROWS_OFFSET).put(rows.toByteArray());
    Envelope.seal(page);
  }
}
