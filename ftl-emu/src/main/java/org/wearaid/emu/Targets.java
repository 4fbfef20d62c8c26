package org.wearaid.emu;

import java.util.List;
import java.util.stream.IntStream;
import org.wearaid.emu.spec.Geometry;

/** Finds the flash that a host offset or a fault names. Owned by whoever owns the {@link Ftl}. */
final class Targets {
  private final Geometry geometry;
  private final PageMap map;

  Targets(Geometry geometry, PageMap map) {
    this.geometry = geometry;
    this.map = map;
  }

  FlashAddress locate(long offsetBytes) {
    return addressOf(locationHolding(offsetBytes));
  }

  /** The locations that a fault would spoil, in ascending order. */
  IntStream locationsOf(Fault fault) {
    return switch (fault) {
      case Fault.BadPage(long offsetBytes) -> IntStream.of(locationHolding(offsetBytes));
      case Fault.BadBlock(long offsetBytes) -> {
        FlashAddress address = locate(offsetBytes);
        yield onChip(address.chip(), address.block(), 1);
      }
      case Fault.BadChip(int chip) -> onChip(chip, 0, geometry.superblocks());
      case Fault.BadChipAt(long offsetBytes) ->
          onChip(locate(offsetBytes).chip(), 0, geometry.superblocks());
    };
  }

  /** Changes nothing, and throws if the fault has nothing to hit. */
  Hit hitOf(Fault fault) {
    List<Long> offsets =
        locationsOf(fault)
            .map(map::pageAt)
            .filter(page -> page != PageMap.NONE)
            .sorted()
            .mapToObj(page -> (long) page * Geometry.PAGE_BYTES)
            .toList();
    return new Hit(fault, addressOf(locationsOf(fault).findFirst().orElseThrow()), offsets);
  }

  private IntStream onChip(int chip, int firstBlock, int blockCount) {
    if (chip < 0 || chip >= geometry.chips()) {
      throw new IllegalArgumentException(
          "there is no chip %d; choose one of 0 to %d".formatted(chip, geometry.chips() - 1));
    }
    int rows = geometry.pagesPerBlock();
    return IntStream.range(firstBlock * rows, (firstBlock + blockCount) * rows)
        .map(row -> row * geometry.chips() + chip);
  }

  private FlashAddress addressOf(int location) {
    int row = location / geometry.chips();
    return new FlashAddress(
        location % geometry.chips(),
        row / geometry.pagesPerBlock(),
        row % geometry.pagesPerBlock());
  }

  private int locationHolding(long offsetBytes) {
    boolean inside = offsetBytes >= 0 && offsetBytes < geometry.sizeBytes();
    int location =
        inside ? map.locationOf((int) (offsetBytes / Geometry.PAGE_BYTES)) : PageMap.NONE;
    if (location < 0) {
      throw new IllegalArgumentException(
          "no flash page holds byte " + offsetBytes + "; choose an offset that has data");
    }
    return location;
  }
}
