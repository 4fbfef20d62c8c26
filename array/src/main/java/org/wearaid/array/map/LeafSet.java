package org.wearaid.array.map;

import java.util.BitSet;
import java.util.Objects;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/** A set of leaf numbers that takes a bit for each, in blocks that are made when first needed. */
public final class LeafSet {
  /** What {@link #next} gives when there is none. */
  public static final long END = Long.MAX_VALUE;

  private static final int BLOCK_LEAVES = 1 << 12;

  private final @Nullable BitSet[] blocks;
  private final BitSet usedBlocks = new BitSet();
  private long size;

  public LeafSet(long leafCount) {
    blocks = new BitSet[Math.toIntExact(leafCount / BLOCK_LEAVES + 1)];
  }

  public long size() {
    return size;
  }

  public boolean contains(long leaf) {
    BitSet block = blocks[(int) (leaf / BLOCK_LEAVES)];
    return block != null && block.get((int) (leaf % BLOCK_LEAVES));
  }

  public void add(long leaf) {
    int number = (int) (leaf / BLOCK_LEAVES);
    BitSet block = blocks[number];
    if (block == null) {
      block = new BitSet(BLOCK_LEAVES);
      blocks[number] = block;
      usedBlocks.set(number);
    }
    size += block.get((int) (leaf % BLOCK_LEAVES)) ? 0 : 1;
    block.set((int) (leaf % BLOCK_LEAVES));
  }

  void remove(long leaf) {
    BitSet block = blocks[(int) (leaf / BLOCK_LEAVES)];
    if (block != null && contains(leaf)) {
      block.clear((int) (leaf % BLOCK_LEAVES));
      size--;
    }
  }

  /** The first from this one on. */
  public long next(long leaf) {
    int first = (int) (leaf / BLOCK_LEAVES);
    for (int n = usedBlocks.nextSetBit(first); n >= 0; n = usedBlocks.nextSetBit(n + 1)) {
      int from = n == first ? (int) (leaf % BLOCK_LEAVES) : 0;
      int bit = Objects.requireNonNull(blocks[n]).nextSetBit(from);
      if (bit >= 0) {
        return (long) n * BLOCK_LEAVES + bit;
      }
    }
    return END;
  }

  /** All from this one on, in order. */
  public LongStream from(long leaf) {
    return LongStream.iterate(next(leaf), found -> found != END, found -> next(found + 1));
  }
}
