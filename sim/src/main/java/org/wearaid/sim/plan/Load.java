package org.wearaid.sim.plan;

import org.jspecify.annotations.Nullable;
import org.wearaid.array.Projection;

/**
 * What clients ask of a volume.
 *
 * @param writePages the length of a write, which counts only where parity is updated in place
 * @param fill the share of the volume that holds data, unless {@code dataBytes} says how much does
 */
public record Load(
    double writeBytesPerDay,
    double readBytesPerDay,
    int writePages,
    double fill,
    @Nullable Long dataBytes) {
  public Load {
    if (!(writeBytesPerDay > 0)) {
      throw new IllegalArgumentException("give a write rate above 0");
    }
    if (!(fill > 0 && fill <= 1)) {
      throw new IllegalArgumentException("give a fill above 0% and up to 100%");
    }
  }

  /** Throws {@link IllegalArgumentException} if the data does not fit. */
  double fillOf(Projection array) {
    if (dataBytes == null) {
      return fill;
    }
    if (dataBytes > array.volumeBytes()) {
      throw new IllegalArgumentException("the volume would be too small for the data");
    }
    return Math.max(1.0, (double) dataBytes) / array.volumeBytes();
  }
}
