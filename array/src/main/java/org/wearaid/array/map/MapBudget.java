package org.wearaid.array.map;

import com.sun.management.OperatingSystemMXBean;
import java.lang.management.ManagementFactory;
import org.wearaid.array.agent.DirectMemory;
import org.wearaid.array.format.MapEntry;

/**
 * What a map may take.
 *
 * @param memoryBytes for its leaves, its journal and its tree together
 * @param storedRecords how many records of the journal a checkpoint has room for; may be 0
 */
public record MapBudget(long memoryBytes, long storedRecords) {
  /** Whatever the volume holds, so many leaves may stay in memory: those of 46 GiB. */
  private static final int LEAVES_ALWAYS_WORTH_KEEPING = 1 << 15;

  private static final int FEWEST_RECORDS = 16;

  /**
   * With {@code memoryBytes} 0, a quarter of the machine's memory, or of the container's; but no
   * more than half of what the JVM allows off the heap.
   */
  public static MapBudget of(long memoryBytes, long storedRecords) {
    return new MapBudget(
        memoryBytes > 0 ? memoryBytes : Math.min(machineBytes() / 4, DirectMemory.capBytes() / 2),
        storedRecords);
  }

  private static long machineBytes() {
    return ManagementFactory.getPlatformMXBean(OperatingSystemMXBean.class).getTotalMemorySize();
  }

  /** How long the journal may grow. */
  public long journalRecords() {
    return storedRecords == 0 ? recordsInMemory() : Math.min(recordsInMemory(), storedRecords);
  }

  /**
   * How many records the memory has room for. A byte saves far more writes in the journal than it
   * saves reads in a leaf, so it may have most of it.
   */
  public long recordsInMemory() {
    return Math.max(FEWEST_RECORDS, memoryBytes / 4 * 3 / Journal.BYTES_PER_RECORD);
  }

  /**
   * How many leaves may be in memory beside so many other bytes. Leaves under a quarter full do not
   * justify their size, so scattered writes to a large volume take little.
   */
  long mostLeaves(long otherBytes, long livePages) {
    long justified = LEAVES_ALWAYS_WORTH_KEEPING + livePages / (MapEntry.PER_PAGE / 4);
    return Math.clamp((memoryBytes - otherBytes) / Leaf.MEMORY_BYTES, 0, justified);
  }
}
