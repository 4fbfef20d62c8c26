package org.wearaid.array.format;

import java.nio.ByteBuffer;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.tier.admit.AdmitPolicy;
import org.wearaid.array.tier.admit.Thresholds;
import org.wearaid.model.tier.CacheMode;

/**
 * The stored settings of the cache tier.
 *
 * @param fixed null if the thresholds adapt
 * @param targetMicros the mean latency that adapting keeps within, if it can
 */
public record CacheTuning(
    AdmitPolicy policy, CacheMode mode, @Nullable Thresholds fixed, int targetMicros) {
  /** For a target that follows the measured speed of the tiers. */
  public static final int RELATIVE_TARGET = 0;

  public static final CacheTuning DEFAULT =
      new CacheTuning(AdmitPolicy.SPLIT, CacheMode.AUTO, null, RELATIVE_TARGET);

  static final int BYTES = 22;
  static final List<AdmitPolicy> STORED_POLICIES =
      List.of(
          AdmitPolicy.LRU,
          AdmitPolicy.PROBABILITY,
          AdmitPolicy.SIZE,
          AdmitPolicy.HOTNESS,
          AdmitPolicy.SPLIT);

  private static final List<CacheMode> STORED_MODES =
      List.of(CacheMode.AUTO, CacheMode.WRITE_THROUGH, CacheMode.UNSAFE_WRITE_BACK);
  private static final double NO_THRESHOLD = -1;

  public CacheTuning {
    Tuning.require(targetMicros >= 0);
  }

  static CacheTuning get(ByteBuffer in) {
    return new CacheTuning(
        Tuning.choice(STORED_POLICIES, in.get()),
        Tuning.choice(STORED_MODES, in.get()),
        getThresholds(in),
        in.getInt());
  }

  void put(ByteBuffer out) {
    out.put((byte) STORED_POLICIES.indexOf(policy)).put((byte) STORED_MODES.indexOf(mode));
    putThresholds(out, fixed);
    out.putInt(targetMicros);
  }

  static @Nullable Thresholds getThresholds(ByteBuffer in) {
    Thresholds stored = new Thresholds(in.getDouble(), in.getDouble());
    Tuning.require(Double.isFinite(stored.read()) && Double.isFinite(stored.write()));
    return stored.read() < 0 || stored.write() < 0 ? null : stored;
  }

  static void putThresholds(ByteBuffer out, @Nullable Thresholds thresholds) {
    Thresholds stored = thresholds == null ? Thresholds.both(NO_THRESHOLD) : thresholds;
    out.putDouble(stored.read()).putDouble(stored.write());
  }
}
