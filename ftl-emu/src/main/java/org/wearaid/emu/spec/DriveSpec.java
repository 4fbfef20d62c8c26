package org.wearaid.emu.spec;

import org.wearaid.model.error.SafePeriod;

/**
 * All that is fixed when a drive is made. A spec that exists can be built, and never runs out of
 * room to clean.
 *
 * @param seed decides each bit error and each block's endurance
 */
public record DriveSpec(Geometry geometry, Cells cells, Firmware firmware, long seed) {
  /** GF(256) tells no more pages of a stripe apart. */
  private static final int MAX_STRIPE_PAGES = 256;

  public DriveSpec {
    if (firmware.parities() > 0 && geometry.pagesPerBlock() > MAX_STRIPE_PAGES) {
      throw new IllegalArgumentException(
          "vertical parity covers at most " + MAX_STRIPE_PAGES + " pages; use smaller blocks");
    }
    int frontiers = firmware.separation() == Separation.OFF ? 1 : 2;
    int dataPages = geometry.chips() * (geometry.pagesPerBlock() - firmware.parities());
    int needed =
        geometry.logicalPages() / dataPages + 1 + frontiers + firmware.reservedSuperblocks();
    if (geometry.superblocks() < needed) {
      double share = (double) needed * geometry.superblockPages() / geometry.logicalPages() - 1;
      throw new IllegalArgumentException(
          ("%d superblocks leave no room to clean, which takes %d; raise the over-provisioning to"
                  + " %d%%, or use fewer chips or smaller blocks")
              .formatted(geometry.superblocks(), needed, (long) Math.ceil(share * 100)));
    }
  }

  /** How long data may rest under the ECC alone, by this drive's own cycles. */
  public SafePeriod safePeriod() {
    return SafePeriod.of(cells.errors(), cells.ecc());
  }

  /** How long it may with the drive's vertical parities; no longer if it has none. */
  public SafePeriod extendedSafePeriod() {
    return SafePeriod.extended(
        cells.errors(), cells.ecc(), geometry.pagesPerBlock(), firmware.parities());
  }

  /** Starts from a preset, with defaults that suit the size. */
  public static SpecBuilder builder(long sizeBytes, Preset preset) {
    return new SpecBuilder(sizeBytes, preset.cells());
  }
}
