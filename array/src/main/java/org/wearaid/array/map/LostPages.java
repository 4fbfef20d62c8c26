package org.wearaid.array.map;

import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.wearaid.array.format.MapEntry;
import org.wearaid.array.format.Range;

/**
 * The addresses that give errors: those whose entry says so, and those whose page could not be had
 * the last time. The second kind keep their place, since a member may yet come back with them.
 * Owned by the loop's lock.
 */
public final class LostPages {
  private static final int BLOCK_PAGES = 1 << 12;

  private final NavigableMap<Long, BitSet> blocks = new TreeMap<>();
  private final long pageCount;
  private long count;
  private long changeCount;

  LostPages(long pageCount) {
    this.pageCount = pageCount;
  }

  /** Takes in those of a leaf that has come into memory. */
  void addFrom(long leaf, MemorySegment page) {
    long first = PageMap.firstAddressOf(leaf);
    int slots = (int) Math.min(MapEntry.PER_PAGE, pageCount - first);
    for (int slot = 0; slot < slots; slot++) {
      if (MapEntry.get(page, slot) == MapEntry.LOST) {
        set(first + slot, true);
      }
    }
  }

  public long count() {
    return count;
  }

  public long changeCount() {
    return changeCount;
  }

  public boolean contains(long address) {
    BitSet block = count == 0 ? null : blocks.get(address / BLOCK_PAGES);
    return block != null && block.get((int) (address % BLOCK_PAGES));
  }

  public void set(long address, boolean lost) {
    if (lost == contains(address)) {
      return;
    }
    BitSet block = blocks.computeIfAbsent(address / BLOCK_PAGES, _ -> new BitSet());
    block.set((int) (address % BLOCK_PAGES), lost);
    if (block.isEmpty()) {
      blocks.remove(address / BLOCK_PAGES);
    }
    count += lost ? 1 : -1;
    changeCount++;
  }

  /** The first stretches, in order. */
  public List<Range> ranges(int most) {
    List<Range> ranges = new ArrayList<>();
    for (Map.Entry<Long, BitSet> block : blocks.entrySet()) {
      BitSet bits = block.getValue();
      for (int from = bits.nextSetBit(0); from >= 0; ) {
        int to = bits.nextClearBit(from);
        long first = block.getKey() * BLOCK_PAGES + from;
        long end = first + to - from;
        Range last = ranges.isEmpty() ? null : ranges.getLast();
        if (last != null && last.firstAddress() + last.pageCount() == first) {
          first = ranges.removeLast().firstAddress();
        } else if (ranges.size() == most) {
          return ranges;
        }
        ranges.add(new Range(first, end - first, MapEntry.LOST));
        from = bits.nextSetBit(to);
      }
    }
    return ranges;
  }
}
