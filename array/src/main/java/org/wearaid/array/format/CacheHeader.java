package org.wearaid.array.format;

import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.tier.admit.AdmitPolicy;
import org.wearaid.array.tier.admit.Thresholds;

/**
 * Page 0 of a cache's volume, as a clean stop leaves it. Without it a cache only starts cold.
 *
 * <pre>
 *  0  32  envelope, with the cache's own id
 * 32   8  stamp
 * 40   4  next slot
 * 44   1  policy
 * 45  16  thresholds
 * </pre>
 *
 * @param stamp the id of the array's last checkpoint, for as long as which clean pages are valid
 * @param thresholds those that the policy had arrived at
 */
public record CacheHeader(
    long stamp, int nextSlot, AdmitPolicy policy, @Nullable Thresholds thresholds) {
  private static final Envelope ENVELOPE = new Envelope("WEARAIDT");

  public void encode(UUID cacheId, MemorySegment page) {
    ByteBuffer out = ENVELOPE.begin(page, cacheId).putLong(stamp).putInt(nextSlot);
    out.put((byte) CacheTuning.STORED_POLICIES.indexOf(policy));
    CacheTuning.putThresholds(out, thresholds);
    Envelope.seal(page);
  }

  public static @Nullable CacheHeader decode(MemorySegment page, UUID cacheId) {
    ByteBuffer in = ENVELOPE.openIfOf(page, cacheId);
    try {
      return in == null
          ? null
          : new CacheHeader(
              in.getLong(),
              in.getInt(),
              Tuning.choice(CacheTuning.STORED_POLICIES, in.get()),
              CacheTuning.getThresholds(in));
    } catch (IllegalArgumentException _) {
      return null;
    }
  }
}
