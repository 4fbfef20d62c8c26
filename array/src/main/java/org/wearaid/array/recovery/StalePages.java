package org.wearaid.array.recovery;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.wearaid.array.format.MapEntry;
import org.wearaid.array.format.Range;

/**
 * The pages that may show older content than was flushed, and give no error for it: none, or all
 * but those that the log is known to have set since. Safe for all threads.
 */
public final class StalePages {

  private final long pageCount;
  private final List<String> causes = new ArrayList<>();

  /** The end of each stretch that is known to be current, by its first address. */
  private final NavigableMap<Long, Long> current = new TreeMap<>();

  private long currentCount;

  public StalePages(long pageCount) {
    this.pageCount = pageCount;
  }

  public synchronized void doubtAll(String cause) {
    if (!causes.contains(cause)) {
      causes.add(cause);
    }
    current.clear();
    currentCount = 0;
  }

  synchronized void confirm(long firstAddress, long count) {
    if (causes.isEmpty()) {
      return;
    }
    long first = firstAddress;
    long end = Math.min(pageCount, firstAddress + count);
    for (var near = current.floorEntry(end);
        near != null && near.getValue() >= first;
        near = current.floorEntry(end)) {
      first = Math.min(first, near.getKey());
      end = Math.max(end, near.getValue());
      currentCount -= near.getValue() - near.getKey();
      current.remove(near.getKey());
    }
    current.put(first, end);
    currentCount += end - first;
  }

  public synchronized List<String> causes() {
    return List.copyOf(causes);
  }

  public synchronized long count() {
    return causes.isEmpty() ? 0 : pageCount - currentCount;
  }

  /**
   * In order. With more than {@code most}, the last runs to the volume's end, so none is left out.
   */
  public synchronized List<Range> ranges(int most) {
    List<Range> ranges = new ArrayList<>();
    long first = causes.isEmpty() ? pageCount : 0;
    for (Map.Entry<Long, Long> known : current.entrySet()) {
      if (ranges.size() == most - 1) {
        break;
      }
      if (known.getKey() > first) {
        ranges.add(new Range(first, known.getKey() - first, MapEntry.LOST));
      }
      first = known.getValue();
    }
    if (first < pageCount) {
      ranges.add(new Range(first, pageCount - first, MapEntry.LOST));
    }
    return ranges;
  }
}
