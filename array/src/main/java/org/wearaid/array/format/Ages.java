package org.wearaid.array.format;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/**
 * What the labels keep of the array's calendar. All dates but {@code clockMillis} are on it.
 *
 * @param nowMillis its date when the label was written; 0 if no label has had one yet
 * @param clockMillis the system's date at that moment
 * @param metadataMillis no metadata that is in use was written before this
 * @param verticalParity whether any column was ever given some
 */
public record Ages(
    long nowMillis,
    long clockMillis,
    long metadataMillis,
    boolean verticalParity,
    List<Ages.OfMember> members) {

  public static final Ages NONE = new Ages(0, 0, 0, false, List.of());

  /** Dates stay below this, so that sums of them cannot overflow. */
  public static final long LAST_MILLIS = 1L << 60;

  /**
   * The dates of one drive.
   *
   * @param key the low half of its member id
   * @param sinceMillis nothing that it holds was written before this
   * @param originMillis the date at which its own clock stood at 0, or {@link #NO_CLOCK}
   */
  public record OfMember(long key, long sinceMillis, long originMillis) {
    public static final long NO_CLOCK = -LAST_MILLIS;

    private static final int BYTES = 24;

    public OfMember {
      require(sinceMillis, originMillis);
    }
  }

  public Ages {
    require(nowMillis, clockMillis, metadataMillis);
    members = List.copyOf(members);
  }

  private static void require(long... dates) {
    for (long date : dates) {
      if (date < -LAST_MILLIS || date > LAST_MILLIS) {
        throw new IllegalArgumentException("a date is out of range");
      }
    }
  }

  int bytes() {
    return 28 + members.size() * OfMember.BYTES;
  }

  static Ages get(ByteBuffer in) {
    long now = in.getLong();
    long clock = in.getLong();
    long metadata = in.getLong();
    boolean verticalParity = (in.getShort() & 1) != 0;
    List<OfMember> members = new ArrayList<>();
    for (int left = Short.toUnsignedInt(in.getShort()); left > 0; left--) {
      members.add(new OfMember(in.getLong(), in.getLong(), in.getLong()));
    }
    return new Ages(now, clock, metadata, verticalParity, members);
  }

  void put(ByteBuffer out) {
    out.putLong(nowMillis).putLong(clockMillis).putLong(metadataMillis);
    out.putShort((short) (verticalParity ? 1 : 0)).putShort((short) members.size());
    members.forEach(m -> out.putLong(m.key()).putLong(m.sinceMillis()).putLong(m.originMillis()));
  }
}
