package org.wearaid.emu;

import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.time.Duration;
import java.util.Objects;
import org.wearaid.emu.spec.DriveSpec;
import org.wearaid.emu.spec.Geometry;

/**
 * A drive in memory that stores no payloads, for long simulations. It runs the same translation
 * layer as {@link EmulatedSsd}, on whole pages, and ages only when told to. For one thread.
 *
 * <p>An {@link IOException} means that the drive has died.
 */
public final class SimulatedDrive {
  private final Ftl ftl;
  private final Ledger ledger;
  private final int pageCount;
  private final MemorySegment noPayload = Backing.newPage();

  public SimulatedDrive(DriveSpec spec) {
    ftl = Ftl.blank(spec, Backing.NONE);
    ledger = ftl.ledger();
    pageCount = spec.geometry().logicalPages();
  }

  public int pageCount() {
    return pageCount;
  }

  public void write(int page) throws IOException {
    ftl.write(admit(page), noPayload);
    ledger.add(Counter.HOST_BYTES_WRITTEN, Geometry.PAGE_BYTES);
  }

  /** Returns whether the page could be read. */
  public boolean read(int page) throws IOException {
    boolean readable = ftl.read(admit(page), noPayload);
    ledger.add(Counter.HOST_BYTES_READ, readable ? Geometry.PAGE_BYTES : 0);
    return readable;
  }

  public void trim(int page) throws IOException {
    ftl.trim(admit(page));
  }

  /** Lets time pass, in whole milliseconds, with the retention policy at work. */
  public void age(Duration time) throws IOException {
    ftl.liveUntil(ledger.ageMillis() + Ledger.millisOf(time), Integer.MAX_VALUE);
  }

  /** Wears every block, as if its data had been written that much later in its life. */
  public void addCycles(int cycles) {
    ftl.addCycles(cycles);
  }

  /** The share of the over-provisioning that the hot area now uses. */
  public double hotOverprovisionShare() {
    return ftl.extraFlashShare(Superblocks.HOT);
  }

  /** Likewise for the cold area. What the two leave lies free. */
  public double coldOverprovisionShare() {
    return ftl.extraFlashShare(Superblocks.COLD);
  }

  public DriveInfo info() {
    return ftl.info();
  }

  private int admit(int page) throws IOException {
    ledger.checkAlive();
    return Objects.checkIndex(page, pageCount);
  }
}
