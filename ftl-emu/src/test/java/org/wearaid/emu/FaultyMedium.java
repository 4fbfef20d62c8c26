package org.wearaid.emu;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import org.wearaid.block.NoSpaceException;
import org.wearaid.emu.spec.DriveSpec;

/** A file in memory that loses power, or fills up, after a given number of changes. */
final class FaultyMedium implements Medium {
  private final byte[] durable;
  private final byte[] cached;
  private final List<Sector> unsynced = new ArrayList<>();
  private long changesLeft = Long.MAX_VALUE;
  private boolean onlyFull;

  private record Sector(int offsetBytes, ByteBuffer bytes) {}

  FaultyMedium(DriveSpec spec) throws IOException {
    durable = new byte[(int) DriveFile.sizeBytes(spec.geometry())];
    cached = durable.clone();
    DriveFile.format(this, spec);
  }

  /** Then every write and sync fails. */
  void stopAfter(long changes) {
    changesLeft = changes;
    onlyFull = false;
  }

  /** Then every write fails. */
  void fillUpAfter(long changes) {
    changesLeft = changes;
    onlyFull = true;
  }

  /** Keeps each unsynced sector with this chance. */
  void cutPower(SplittableRandom random, double keep) {
    settle(() -> random.nextDouble() < keep);
    System.arraycopy(durable, 0, cached, 0, cached.length);
  }

  private void settle(Supplier<Boolean> keep) {
    for (Sector sector : unsynced) {
      if (keep.get()) {
        sector.bytes.get(0, durable, sector.offsetBytes, Sectors.BYTES);
      }
    }
    unsynced.clear();
  }

  @Override
  public String name() {
    return "faulty";
  }

  @Override
  public long sizeBytes() {
    return cached.length;
  }

  @Override
  public void read(long offsetBytes, ByteBuffer target) {
    target.put(cached, (int) offsetBytes, target.remaining());
  }

  @Override
  public void write(long offsetBytes, ByteBuffer source) throws IOException {
    if (changesLeft-- <= 0) {
      throw onlyFull ? new NoSpaceException("full") : new IOException("stopped");
    }
    for (int at = (int) offsetBytes; source.hasRemaining(); at += Sectors.BYTES) {
      source.get(cached, at, Sectors.BYTES);
      unsynced.add(
          new Sector(at, ByteBuffer.wrap(Arrays.copyOfRange(cached, at, at + Sectors.BYTES))));
    }
  }

  @Override
  public void sync() throws IOException {
    if (!onlyFull && changesLeft-- <= 0) {
      throw new IOException("stopped");
    }
    settle(() -> true);
  }

  @Override
  public void close() {}
}
