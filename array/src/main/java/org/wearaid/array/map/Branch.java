package org.wearaid.array.map;

import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import org.wearaid.array.format.MapEntry;

/** A page above the leaves of a {@link PageTree}. Only children that are stored take memory. */
public final class Branch {
  /** Is shown where a page of a tree is stored. */
  @FunctionalInterface
  public interface Visitor {
    void visit(int height, long index, long entry, int checksum);
  }

  private final int height;
  private final long index;
  private char[] slots = new char[1];
  private long[] entries = new long[1];
  private int[] checksums = new int[1];
  private int count;

  Branch(int height, long index) {
    this.height = height;
    this.index = index;
  }

  int count() {
    return count;
  }

  private int find(int slot) {
    return Arrays.binarySearch(slots, 0, count, (char) slot);
  }

  long entry(int slot) {
    int at = find(slot);
    return at < 0 ? MapEntry.UNMAPPED : entries[at];
  }

  int checksum(int slot) {
    int at = find(slot);
    return at < 0 ? 0 : checksums[at];
  }

  void put(int slot, long entry, int checksum) {
    int at = find(slot);
    if (entry == MapEntry.UNMAPPED) {
      if (at >= 0) {
        shift(at + 1, -1);
      }
      return;
    }
    if (at < 0) {
      at = -at - 1;
      shift(at, 1);
    }
    slots[at] = (char) slot;
    entries[at] = entry;
    checksums[at] = checksum;
  }

  private void shift(int from, int by) {
    if (count + by > slots.length) {
      int length = Math.min(2 * count, MapEntry.PER_PAGE);
      slots = Arrays.copyOf(slots, length);
      entries = Arrays.copyOf(entries, length);
      checksums = Arrays.copyOf(checksums, length);
    }
    System.arraycopy(slots, from, slots, from + by, count - from);
    System.arraycopy(entries, from, entries, from + by, count - from);
    System.arraycopy(checksums, from, checksums, from + by, count - from);
    count += by;
  }

  public void forEachChild(Visitor visitor) {
    for (int at = 0; at < count; at++) {
      visitor.visit(height - 1, index * MapEntry.PER_PAGE + slots[at], entries[at], checksums[at]);
    }
  }

  void encode(MemorySegment zeroed) {
    for (int at = 0; at < count; at++) {
      MapEntry.put(zeroed, slots[at], entries[at], checksums[at]);
    }
  }
}
