package org.wearaid.emu;

import java.nio.IntBuffer;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.wearaid.emu.spec.Geometry;

/**
 * Persistent words, which know the pages in which each of the file's two copies is out of date. A
 * long is two words, the low one first. Owned by whoever owns the {@link Ftl}.
 */
final class Table {
  private static final int PAGE_WORDS = Geometry.PAGE_BYTES / Integer.BYTES;
  private static final byte STALE_IN_BOTH = 0b11;

  private final int[] words;
  private final byte[] staleCopies;

  Table(int wordCount) {
    staleCopies = new byte[pagesFor(wordCount)];
    words = new int[staleCopies.length * PAGE_WORDS];
  }

  static int pagesFor(int wordCount) {
    return Math.ceilDiv(wordCount, PAGE_WORDS);
  }

  int get(int index) {
    return words[index];
  }

  void set(int index, int value) {
    words[index] = value;
    staleCopies[index / PAGE_WORDS] = STALE_IN_BOTH;
  }

  long getLong(int index) {
    return Integer.toUnsignedLong(words[index]) | ((long) words[index + 1] << Integer.SIZE);
  }

  /** The index is even, so both words lie in one page. */
  void setLong(int index, long value) {
    words[index] = (int) value;
    set(index + 1, (int) (value >>> Integer.SIZE));
  }

  /** Sets {@code count} consecutive longs, at least one. */
  void fillLongs(int index, int count, long value) {
    int end = index + 2 * count;
    for (int at = index; at < end; at += 2) {
      words[at] = (int) value;
      words[at + 1] = (int) (value >>> Integer.SIZE);
    }
    Arrays.fill(staleCopies, index / PAGE_WORDS, (end - 1) / PAGE_WORDS + 1, STALE_IN_BOTH);
  }

  int pageCount() {
    return staleCopies.length;
  }

  /** A view of one page. Changing it marks nothing as stale. */
  IntBuffer page(int page) {
    return IntBuffer.wrap(words, page * PAGE_WORDS, PAGE_WORDS);
  }

  boolean isStale(int page, int copy) {
    return (staleCopies[page] & (1 << copy)) != 0;
  }

  boolean isStale(int copy) {
    return IntStream.range(0, pageCount()).anyMatch(page -> isStale(page, copy));
  }

  void setStale(int page, int copy, boolean stale) {
    int others = staleCopies[page] & ~(1 << copy);
    staleCopies[page] = (byte) (stale ? others | (1 << copy) : others);
  }
}
