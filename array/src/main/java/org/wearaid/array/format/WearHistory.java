package org.wearaid.array.format;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.wearaid.model.wear.WearSource;

/**
 * What the labels keep of the workload and of the drives' wear. No data depends on it, so a version
 * that this release does not know is passed over, and learnt anew.
 */
public record WearHistory(Load load, List<WearHistory.OfMember> members) {
  public static final WearHistory NONE = new WearHistory(Load.NONE, List.of());

  private static final int VERSION = 1;

  /** A source is stored as its place in this list, counted from 1. */
  private static final List<WearSource> STORED_SOURCES =
      List.of(WearSource.EMULATOR, WearSource.SMART, WearSource.COUNTED);

  /**
   * Sums over the time for which the array has run, in which the past counts for ever less.
   *
   * @param memberBytes written to the average member, dummy writes apart
   */
  public record Load(double millis, double memberBytes, double userBytes) {
    public static final Load NONE = new Load(0, 0, 0);

    public Load {
      require(millis, memberBytes, userBytes);
    }
  }

  /** The life that a drive had used when the array had written so many bytes to it. */
  public record Mark(long bytes, double life) {
    public static final Mark NONE = new Mark(0, 0);

    public Mark {
      require((double) bytes, life);
    }

    private static Mark get(ByteBuffer in) {
      return new Mark(in.getLong(), in.getDouble());
    }

    private void put(ByteBuffer out) {
      out.putLong(bytes).putDouble(life);
    }
  }

  /**
   * What a drive last said.
   *
   * @param latest the figure, and the bytes when it was last read
   * @param takenMillis the system's date then
   * @param edgeBytes the bytes when that figure was first seen
   */
  public record Told(
      WearSource source, Mark latest, double step, long takenMillis, long edgeBytes) {
    private static final int BYTES = 40;

    public Told {
      require(step, (double) takenMillis, (double) edgeBytes);
    }
  }

  /**
   * The wear that a byte causes.
   *
   * @param lifePerByte 0 until it has been measured
   * @param older from where it is measured; or none
   * @param newer from where it will be measured next; or none
   */
  public record Slope(double lifePerByte, Mark older, Mark newer) {
    public static final Slope NONE = new Slope(0, Mark.NONE, Mark.NONE);
    private static final int BYTES = 40;

    public Slope {
      require(lifePerByte);
    }
  }

  /**
   * One drive.
   *
   * @param key the low half of its member id
   * @param lostMillis the date on the calendar at which it left service; 0 if it has not
   */
  public record OfMember(
      long key, long dummyBytes, long lostMillis, @Nullable Told told, Slope slope) {
    public OfMember {
      require((double) dummyBytes, (double) lostMillis);
    }

    /** A drive of which nothing is known. */
    public static OfMember blank(long key) {
      return new OfMember(key, 0, 0, null, Slope.NONE);
    }

    private int bytes() {
      return 25 + (told == null ? 0 : Told.BYTES + Slope.BYTES);
    }

    private static OfMember get(ByteBuffer in) {
      long key = in.getLong();
      long dummyBytes = in.getLong();
      long lostMillis = in.getLong();
      byte stored = in.get();
      if (stored == 0) {
        return new OfMember(key, dummyBytes, lostMillis, null, Slope.NONE);
      }
      WearSource source = Tuning.choice(STORED_SOURCES, (byte) (stored - 1));
      Told told = new Told(source, Mark.get(in), in.getDouble(), in.getLong(), in.getLong());
      Slope slope = new Slope(in.getDouble(), Mark.get(in), Mark.get(in));
      return new OfMember(key, dummyBytes, lostMillis, told, slope);
    }

    private void put(ByteBuffer out) {
      out.putLong(key).putLong(dummyBytes).putLong(lostMillis);
      out.put((byte) (told == null ? 0 : STORED_SOURCES.indexOf(told.source()) + 1));
      if (told != null) {
        told.latest().put(out);
        out.putDouble(told.step()).putLong(told.takenMillis()).putLong(told.edgeBytes());
        out.putDouble(slope.lifePerByte());
        slope.older().put(out);
        slope.newer().put(out);
      }
    }
  }

  public WearHistory {
    members = List.copyOf(members);
  }

  private static void require(double... figures) {
    for (double figure : figures) {
      if (!(figure >= 0 && Double.isFinite(figure))) {
        throw new IllegalArgumentException("a figure of wear is out of range");
      }
    }
  }

  int bytes() {
    return 28 + members.stream().mapToInt(OfMember::bytes).sum();
  }

  static WearHistory get(ByteBuffer in) {
    if (in.getShort() != VERSION) {
      return NONE;
    }
    int count = Short.toUnsignedInt(in.getShort());
    Load load = new Load(in.getDouble(), in.getDouble(), in.getDouble());
    List<OfMember> members = new ArrayList<>();
    while (members.size() < count) {
      members.add(OfMember.get(in));
    }
    return new WearHistory(load, members);
  }

  void put(ByteBuffer out) {
    out.putShort((short) VERSION).putShort((short) members.size());
    out.putDouble(load.millis()).putDouble(load.memberBytes()).putDouble(load.userBytes());
    members.forEach(member -> member.put(out));
  }
}
