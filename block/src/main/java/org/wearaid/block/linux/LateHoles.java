package org.wearaid.block.linux;

import java.io.IOException;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.NavigableMap;
import java.util.SequencedSet;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReentrantLock;

/**
 * The discarded ranges of a file that have not been punched yet. A log soon writes again where it
 * has discarded, and to free and allocate that space costs more than the write.
 *
 * <ul>
 *   <li>A range is taken out before anything is written to it, and punched only under the lock. So
 *       no hole lands on a later write.
 *   <li>What waits is bounded in time, bytes and count, and is given up when the file system is
 *       full.
 * </ul>
 *
 * <p>Safe for all threads. Its calls may wait for the file system.
 */
final class LateHoles {
  /** The sixteen columns of 32 MiB that the cleaner of a large array keeps spare. */
  private static final long MOST_WAITING_BYTES = 512L << 20;

  private static final int MOST_WAITING_RANGES = 4096;

  /** A file that finds no space needs what the others on its file system hold back. */
  private static final Set<LateHoles> WITH_WAITING_RANGES = ConcurrentHashMap.newKeySet();

  private final Medium file;
  private final Object fileSystem;
  private final long delayNanos;

  /** Fair, so that a write gets its turn between two holes. Guards all below. */
  private final ReentrantLock lock = new ReentrantLock(true);

  private final NavigableMap<Long, Hole> byStart = new TreeMap<>();
  private final SequencedSet<Hole> oldestFirst = new LinkedHashSet<>();
  private long waitingBytes;
  private boolean hasPuncher;

  private static final class Hole {
    long startBytes;
    final long endBytes;
    final long dueNanos;

    Hole(long startBytes, long endBytes, long dueNanos) {
      this.startBytes = startBytes;
      this.endBytes = endBytes;
      this.dueNanos = dueNanos;
    }
  }

  /**
   * Punches each hole after the delay.
   *
   * @param fileSystem equal for files that share their free space
   */
  LateHoles(Medium file, Object fileSystem, Duration delay) {
    this.file = file;
    this.fileSystem = fileSystem;
    this.delayNanos = delay.toNanos();
  }

  void add(long offsetBytes, long lengthBytes) {
    lock.lock();
    try {
      spare(offsetBytes, lengthBytes);
      Hole hole = new Hole(offsetBytes, offsetBytes + lengthBytes, System.nanoTime() + delayNanos);
      byStart.put(offsetBytes, hole);
      oldestFirst.add(hole);
      waitingBytes += lengthBytes;
      WITH_WAITING_RANGES.add(this);
      while (waitingBytes > MOST_WAITING_BYTES || oldestFirst.size() > MOST_WAITING_RANGES) {
        punchOldest();
      }
      if (!hasPuncher) {
        Thread.ofPlatform().daemon().name("holes").start(this::punchWhenDue);
        hasPuncher = true;
      }
    } finally {
      lock.unlock();
    }
  }

  /** Before a range is written: makes sure that no earlier discard reaches it from now on. */
  void spare(long offsetBytes, long lengthBytes) {
    long endBytes = offsetBytes + lengthBytes;
    lock.lock();
    try {
      for (Map.Entry<Long, Hole> last = byStart.lowerEntry(endBytes);
          last != null && last.getValue().endBytes > offsetBytes;
          last = byStart.lowerEntry(endBytes)) {
        cut(last.getValue(), offsetBytes, endBytes);
      }
    } finally {
      lock.unlock();
    }
  }

  /** A log writes front to back, so only the part behind the write is worth keeping. */
  private void cut(Hole hole, long offsetBytes, long endBytes) {
    if (hole.startBytes < offsetBytes) {
      punch(hole.startBytes, offsetBytes);
    }
    if (hole.endBytes <= endBytes) {
      forget(hole);
    } else {
      byStart.remove(hole.startBytes);
      waitingBytes -= endBytes - hole.startBytes;
      hole.startBytes = endBytes;
      byStart.put(endBytes, hole);
    }
  }

  /** Leaves nothing to do later, so that the file may be closed. */
  void punchAll() {
    lock.lock();
    try {
      while (!oldestFirst.isEmpty()) {
        punchOldest();
      }
    } finally {
      lock.unlock();
    }
  }

  /** Gives back all that this process holds back on the file's file system. */
  void makeSpace() {
    for (LateHoles other : WITH_WAITING_RANGES) {
      if (other.fileSystem.equals(fileSystem)) {
        other.punchAll();
      }
    }
  }

  private void punchWhenDue() {
    for (long waitNanos = punchIfDue(); waitNanos >= 0; waitNanos = punchIfDue()) {
      LockSupport.parkNanos(waitNanos);
    }
  }

  /** Returns how long to wait for the next hole, or -1 if there is none. */
  private long punchIfDue() {
    lock.lock();
    try {
      if (oldestFirst.isEmpty()) {
        hasPuncher = false;
        return -1;
      }
      long waitNanos = Math.max(0, oldestFirst.getFirst().dueNanos - System.nanoTime());
      if (waitNanos == 0) {
        punchOldest();
      }
      return waitNanos;
    } finally {
      lock.unlock();
    }
  }

  private void punchOldest() {
    Hole hole = oldestFirst.getFirst();
    punch(hole.startBytes, hole.endBytes);
    forget(hole);
  }

  private void forget(Hole hole) {
    byStart.remove(hole.startBytes);
    oldestFirst.remove(hole);
    waitingBytes -= hole.endBytes - hole.startBytes;
    if (oldestFirst.isEmpty()) {
      WITH_WAITING_RANGES.remove(this);
    }
  }

  private void punch(long startBytes, long endBytes) {
    try {
      file.discard(startBytes, endBytes - startBytes);
    } catch (IOException _) {
      // The file only stays larger than it need be. If it is failing, its next write will say so.
    }
  }
}
