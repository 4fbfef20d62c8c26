package org.wearaid.array.format;

import java.nio.ByteBuffer;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * What the label of a spare, or of a drive that is being rebuilt, says of that drive. The members'
 * labels know nothing of it until it is complete.
 *
 * @param replaces the member whose seat it is to take: itself if it is returning; null for a spare
 */
public record Standby(@Nullable UUID replaces, Holding holding) {
  public static final Standby SPARE = new Standby(null, Holding.NOTHING);

  static final int BYTES = 36;

  private static final UUID NOBODY = new UUID(0, 0);

  public boolean isSpare() {
    return replaces == null;
  }

  static Standby get(ByteBuffer in) {
    UUID replaces = Envelope.getId(in);
    Holding holding = new Holding(in.getLong(), in.getInt(), in.getLong());
    return new Standby(replaces.equals(NOBODY) ? null : replaces, holding);
  }

  void put(ByteBuffer out) {
    Envelope.putId(out, replaces == null ? NOBODY : replaces);
    out.putLong(holding.sequence()).putInt(holding.segments()).putLong(holding.laterSequence());
  }
}
