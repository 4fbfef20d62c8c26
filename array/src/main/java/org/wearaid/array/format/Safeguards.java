package org.wearaid.array.format;

import java.nio.ByteBuffer;
import java.util.List;

/**
 * What a label says about damage beyond the level's tolerance.
 *
 * @param checkpointHasParity whether every page of the checkpoint has {@link CommitParity}
 * @param leafWasLost whether segments may count pages as live that a lost leaf once pointed to
 * @param pagesMayBeOld whether an opening since the last stop went on though flushed writes may be
 *     lost
 * @param echoes of the records up to the durable sequence that no durable record echoes
 */
public record Safeguards(
    boolean checkpointHasParity,
    boolean leafWasLost,
    boolean pagesMayBeOld,
    List<CommitRecord> echoes) {
  /** Stands for a label without the extension. */
  public static final Safeguards NONE = new Safeguards(false, false, false, List.of());

  public static final Safeguards OF_NEW_ARRAY = new Safeguards(true, false, false, List.of());

  int bytes() {
    return 2 * Short.BYTES + echoes.stream().mapToInt(Echoes::bytes).sum();
  }

  static Safeguards get(ByteBuffer in) {
    int flags = in.getShort();
    List<CommitRecord> echoes = Echoes.get(in, Short.toUnsignedInt(in.getShort()));
    return new Safeguards((flags & 1) != 0, (flags & 2) != 0, (flags & 4) != 0, echoes);
  }

  void put(ByteBuffer out) {
    out.putShort(
        (short) ((checkpointHasParity ? 1 : 0) | (leafWasLost ? 2 : 0) | (pagesMayBeOld ? 4 : 0)));
    Echoes.put(out.putShort((short) echoes.size()), echoes);
  }
}
