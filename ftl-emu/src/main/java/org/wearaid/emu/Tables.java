package org.wearaid.emu;

import java.util.List;
import java.util.stream.IntStream;
import org.wearaid.emu.spec.Geometry;

/** A drive's persistent tables. All zeroes describe a new drive. */
record Tables(Table map, Table locations, Table blocks, Table superblocks) {
  /** The tables, and what is derived from them, for each page of flash. */
  private static final int MEMORY_BYTES_PER_PAGE = 18;

  static Tables allocate(Geometry geometry) {
    long neededBytes = (long) geometry.flashPages() * MEMORY_BYTES_PER_PAGE;
    if (neededBytes > Runtime.getRuntime().maxMemory() * 0.75) {
      throw new IllegalArgumentException(
          "a drive of this size needs %d MiB of Java heap; raise -Xmx or use a smaller drive"
              .formatted((neededBytes * 4 / 3) >> 20));
    }
    int[] words = wordCounts(geometry);
    return new Tables(
        new Table(words[0]), new Table(words[1]), new Table(words[2]), new Table(words[3]));
  }

  static int pageCount(Geometry geometry) {
    return IntStream.of(wordCounts(geometry)).map(Table::pagesFor).sum();
  }

  private static int[] wordCounts(Geometry geometry) {
    return new int[] {
      geometry.logicalPages(),
      geometry.flashPages() * Flash.LOCATION_WORDS,
      geometry.superblocks() * geometry.chips() * Flash.BLOCK_WORDS,
      geometry.superblocks() * Superblocks.WORDS
    };
  }

  List<Table> inFileOrder() {
    return List.of(map, locations, blocks, superblocks);
  }
}
