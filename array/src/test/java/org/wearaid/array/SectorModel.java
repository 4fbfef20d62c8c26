package org.wearaid.array;

import java.nio.ByteBuffer;
import java.util.Arrays;

/**
 * What each 512-byte sector may hold. Changes are numbered as they start, and a written sector says
 * which change wrote it and where it belongs.
 */
final class SectorModel {
  static final int SECTOR_BYTES = 512;

  private static final int BODY_BYTES = SECTOR_BYTES - 2 * Integer.BYTES;
  private static final byte[] BODIES = Rig.noise(0, 0x4000 + BODY_BYTES);

  /** The change whose data each sector held at the last recovery; 0 for zeroes. */
  private final int[] recovered;

  private final int[] lastZeroing;
  private final int[] acknowledged;
  private final int[] flushed;
  private int lastChange;
  private int firstChangeSinceRecovery = 1;

  SectorModel(long sizeBytes) {
    int sectors = Math.toIntExact(sizeBytes / SECTOR_BYTES);
    recovered = new int[sectors];
    lastZeroing = new int[sectors];
    acknowledged = new int[sectors];
    flushed = new int[sectors];
  }

  int sectorCount() {
    return recovered.length;
  }

  private static int bodyOffset(int change, int sector) {
    return (change * 7919 + sector * 31) & 0x3fff;
  }

  /** Fills {@code data} for a new write, and returns the write's number. */
  int startWrite(int firstSector, byte[] data) {
    lastChange++;
    ByteBuffer out = ByteBuffer.wrap(data);
    for (int sector = firstSector; out.hasRemaining(); sector++) {
      out.putInt(lastChange).putInt(sector).put(BODIES, bodyOffset(lastChange, sector), BODY_BYTES);
    }
    return lastChange;
  }

  int startZeroing(int firstSector, int count) {
    Arrays.fill(lastZeroing, firstSector, firstSector + count, ++lastChange);
    return lastChange;
  }

  void acknowledge(int change, int firstSector, int count) {
    for (int sector = firstSector; sector < firstSector + count; sector++) {
      acknowledged[sector] = Math.max(acknowledged[sector], change);
    }
  }

  /** Returns what to run once a flush that starts now has completed. */
  Runnable startFlush() {
    int[] covered = acknowledged.clone();
    return () -> Arrays.setAll(flushed, sector -> Math.max(flushed[sector], covered[sector]));
  }

  /** Returns what checks the data of a read that starts now. */
  Runnable startRead(int firstSector, byte[] data) {
    int count = data.length / SECTOR_BYTES;
    int[] oldest = Arrays.copyOfRange(acknowledged, firstSector, firstSector + count);
    return () -> {
      for (int i = 0; i < count; i++) {
        check(firstSector + i, data, i, oldest[i]);
      }
    };
  }

  /** Checks the whole volume after a crash. What it holds must then stay. */
  void recover(byte[] data) {
    for (int sector = 0; sector < recovered.length; sector++) {
      recovered[sector] = check(sector, data, sector, flushed[sector]);
    }
    firstChangeSinceRecovery = lastChange + 1;
  }

  private int check(int sector, byte[] data, int index, int oldestAllowed) {
    int start = index * SECTOR_BYTES;
    int end = start + SECTOR_BYTES;
    ByteBuffer head = ByteBuffer.wrap(data);
    int change = head.getInt(start);
    int body = bodyOffset(change, sector);
    boolean wellFormed =
        change == 0
            ? Arrays.equals(data, start, end, VolatileStore.ZEROES, 0, SECTOR_BYTES)
            : head.getInt(start + Integer.BYTES) == sector
                && Arrays.equals(data, end - BODY_BYTES, end, BODIES, body, body + BODY_BYTES);
    if (!wellFormed) {
      throw new AssertionError("sector " + sector + " holds bytes never written to it");
    }
    boolean unchanged = oldestAllowed < firstChangeSinceRecovery && change == recovered[sector];
    int source = change == 0 ? lastZeroing[sector] : change;
    if (!unchanged && source < Math.max(oldestAllowed, firstChangeSinceRecovery)) {
      throw new AssertionError(
          "sector %d holds change %d; recovery at change %d found %d, and change %d was promised"
              .formatted(
                  sector, change, firstChangeSinceRecovery, recovered[sector], oldestAllowed));
    }
    return change;
  }
}
