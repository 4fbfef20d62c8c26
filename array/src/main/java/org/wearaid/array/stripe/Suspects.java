package org.wearaid.array.stripe;

import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The rows in which reads met damage, until they are mended. A bit for each; for all threads. */
public final class Suspects {
  private final Map<Integer, BitSet> rowsBySegment = new LinkedHashMap<>();
  private volatile boolean empty = true;

  /** The suspect rows of one segment. */
  public record Rows(int segment, BitSet rows) {}

  public synchronized void add(int segment, int row, int rowCount) {
    rowsBySegment.computeIfAbsent(segment, _ -> new BitSet()).set(row, row + rowCount);
    empty = false;
  }

  public boolean isEmpty() {
    return empty;
  }

  /** Takes out the segment that has waited longest. */
  public @Nullable Rows poll() {
    if (empty) {
      return null;
    }
    synchronized (this) {
      int segment = rowsBySegment.keySet().iterator().next();
      BitSet rows = Objects.requireNonNull(rowsBySegment.remove(segment));
      empty = rowsBySegment.isEmpty();
      return new Rows(segment, rows);
    }
  }
}
