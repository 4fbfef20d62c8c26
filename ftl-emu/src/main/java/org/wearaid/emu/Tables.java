package org.wearaid.emu;

import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.wearaid.emu.spec.Geometry;

/** A drive's persistent tables. All zeroes describe a new drive. */
record Tables(Table map, Table locations, Table blocks, Table superblocks) {
  /** The tables, and what is derived from them, for each page of flash. */
  private static final int MEMORY_BYTES_PER_PAGE = 18;

  static Tables allocate(Geometry geometry) {
    String shortage = heapShortage(geometry, Runtime.getRuntime().maxMemory());
    if (shortage != null) {
      throw new IllegalArgumentException(shortage);
    }
    int[] words = wordCounts(geometry);
    return new Tables(
        new Table(words[0]), new Table(words[1]), new Table(words[2]), new Table(words[3]));
  }

  /** What to tell the user if a heap of that size cannot hold the drive; null if it can. */
  static @Nullable String heapShortage(Geometry geometry, long heapBytes) {
    long neededBytes = (long) geometry.flashPages() * MEMORY_BYTES_PER_PAGE;
    if (neededBytes <= heapBytes * 0.75) {
      return null;
    }
    // Some collectors keep a third of the heap for young objects.
    long advisedMib = Math.ceilDiv(neededBytes * 3 / 2, 1 << 20) + 64;
    return ("a drive of this size needs more than the %d MiB of Java heap; set"
            + " WEARAID_JAVA_OPTIONS=-Xmx%dm or use a smaller drive")
        .formatted(heapBytes >> 20, advisedMib);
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
