package org.wearaid.array.format;

import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import org.wearaid.erasure.Code;
import org.wearaid.erasure.Codes;
import org.wearaid.erasure.Level;

/** A segment's code and the slots it lies on. Immutable; equal layouts are the same object. */
public final class Layout {
  /** A level is stored as its place in this list, counted from 1. */
  private static final List<Level> STORED_LEVELS =
      List.of(Level.STRIPE, Level.MIRROR, Level.RAID5, Level.RAID6, Level.PMDS);

  private static final Map<Long, Layout> KNOWN = new ConcurrentHashMap<>();

  private final Code code;
  private final int slotMask;
  private final int[] slots;

  private Layout(Level level, int slotMask) {
    this.code = Codes.of(level, Integer.bitCount(slotMask));
    this.slotMask = slotMask;
    this.slots = IntStream.range(0, 32).filter(slot -> ((slotMask >>> slot) & 1) != 0).toArray();
  }

  /** The layout over the first {@code memberCount} slots. */
  public static Layout of(Level level, int memberCount) {
    int columns = Codes.of(level, memberCount).columns();
    return fromWord(word(level, -1 >>> (32 - columns)));
  }

  /** Decodes {@link #word()}. */
  public static Layout fromWord(long word) {
    int level = (int) word;
    if (level < 1 || level > STORED_LEVELS.size()) {
      throw new IllegalArgumentException("unknown level " + level);
    }
    return KNOWN.computeIfAbsent(
        word, _ -> new Layout(STORED_LEVELS.get(level - 1), (int) (word >>> 32)));
  }

  static Layout get(ByteBuffer in) {
    return fromWord(in.getLong());
  }

  private static long word(Level level, int slotMask) {
    return ((long) slotMask << 32) | (STORED_LEVELS.indexOf(level) + 1);
  }

  /** The stored form: the level in the low half, the set of slots in the high half. */
  public long word() {
    return word(code.level(), slotMask);
  }

  public Code code() {
    return code;
  }

  /** The slot that holds a column. Columns rotate by segment; a mirror's pairs stay pairs. */
  public int slot(int segment, int column) {
    int turn = segment % slots.length;
    if (code.level() != Level.MIRROR) {
      return slots[(column + turn) % slots.length];
    }
    int pairs = code.dataColumns();
    return slots[2 * ((column + turn) % pairs) + ((column / pairs) ^ (turn / pairs))];
  }

  /** The column that a slot of this layout holds. */
  public int column(int segment, int slot) {
    return Integer.numberOfTrailingZeros(columns(segment, 1 << slot));
  }

  /** The columns that a set of slots holds. */
  public int columns(int segment, int slotSet) {
    int columns = 0;
    for (int column = 0; slotSet != 0 && column < slots.length; column++) {
      columns |= ((slotSet >>> slot(segment, column)) & 1) << column;
    }
    return columns;
  }

  /** How many more slots may be lost after these, in the worst case; -1 if these are too many. */
  public int tolerance(int lostSlots) {
    return code.tolerance(columns(0, lostSlots));
  }

  /** The columns that are stored in a row of {@code width} data columns. */
  public int storedColumns(int width) {
    int data = -1 >>> (32 - width);
    int dataColumns = code.dataColumns();
    if (code.level() == Level.MIRROR) {
      return data | (data << dataColumns);
    }
    return data | (((1 << (slots.length - dataColumns)) - 1) << dataColumns);
  }
}
