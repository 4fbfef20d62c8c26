package org.wearaid.array.format;

import java.nio.ByteBuffer;
import java.util.List;
import org.wearaid.model.wear.DummyPattern;
import org.wearaid.model.wear.FsiControl;

/**
 * The stored settings that keep wear-outs apart.
 *
 * @param fsiMillis the failure separation interval, or {@link Tuning#OFF}
 * @param dummyMillionths the most dummy bytes that a member gets for each of its other bytes
 * @param slowdownThousandths the most by which writes are slowed; {@link #UNLIMITED} for any
 * @param enduranceBytes what a member is rated to take; 0 if the operator has not said
 */
public record Warp(
    long fsiMillis,
    FsiControl control,
    DummyPattern pattern,
    int dummyMillionths,
    int slowdownThousandths,
    long enduranceBytes) {

  public static final int UNLIMITED = 0;

  public static final Warp DEFAULT =
      new Warp(Tuning.OFF, FsiControl.CLOSED, DummyPattern.RANDOM_PAGE, 2_000_000, 4000, 0);

  static final int BYTES = 26;

  private static final List<FsiControl> STORED_CONTROLS =
      List.of(FsiControl.CLOSED, FsiControl.OPEN);
  private static final List<DummyPattern> STORED_PATTERNS =
      List.of(DummyPattern.RANDOM_PAGE, DummyPattern.REPEAT_LAST);

  public Warp {
    Tuning.require(
        Tuning.isDuration(fsiMillis)
            && dummyMillionths > 0
            && (slowdownThousandths == UNLIMITED || slowdownThousandths >= 1000)
            && enduranceBytes >= 0);
  }

  public Warp withFsi(long millis) {
    return new Warp(millis, control, pattern, dummyMillionths, slowdownThousandths, enduranceBytes);
  }

  public Warp with(FsiControl other) {
    return new Warp(
        fsiMillis, other, pattern, dummyMillionths, slowdownThousandths, enduranceBytes);
  }

  public Warp with(DummyPattern other) {
    return new Warp(
        fsiMillis, control, other, dummyMillionths, slowdownThousandths, enduranceBytes);
  }

  public Warp withDummyLimit(int millionths) {
    return new Warp(fsiMillis, control, pattern, millionths, slowdownThousandths, enduranceBytes);
  }

  public Warp withSlowdownLimit(int thousandths) {
    return new Warp(fsiMillis, control, pattern, dummyMillionths, thousandths, enduranceBytes);
  }

  public Warp withEndurance(long bytes) {
    return new Warp(fsiMillis, control, pattern, dummyMillionths, slowdownThousandths, bytes);
  }

  public double dummyLimit() {
    return dummyMillionths / 1e6;
  }

  /** A factor from 1 to infinity. */
  public double slowdownLimit() {
    return slowdownThousandths == UNLIMITED ? Double.POSITIVE_INFINITY : slowdownThousandths / 1e3;
  }

  static Warp get(ByteBuffer in) {
    return new Warp(
        in.getLong(),
        Tuning.choice(STORED_CONTROLS, in.get()),
        Tuning.choice(STORED_PATTERNS, in.get()),
        in.getInt(),
        in.getInt(),
        in.getLong());
  }

  void put(ByteBuffer out) {
    out.putLong(fsiMillis);
    out.put((byte) STORED_CONTROLS.indexOf(control)).put((byte) STORED_PATTERNS.indexOf(pattern));
    out.putInt(dummyMillionths).putInt(slowdownThousandths).putLong(enduranceBytes);
  }
}
