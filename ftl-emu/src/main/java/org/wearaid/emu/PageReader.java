package org.wearaid.emu;

import java.io.IOException;
import java.lang.foreign.MemorySegment;

/** Reads live pages through the ECC, and through vertical parity where that fails. */
final class PageReader {
  /** The error count of a page that parity restored; it passes every threshold. */
  static final int RESTORED = Integer.MAX_VALUE;

  private final Flash flash;
  private final VerticalStripes stripes;
  private final Ledger ledger;

  PageReader(Flash flash, VerticalStripes stripes, Ledger ledger) {
    this.flash = flash;
    this.stripes = stripes;
    this.ledger = ledger;
  }

  /** See {@link Flash#readRun}. */
  int readRun(int[] locations, int from, int most) {
    return flash.readRun(locations, from, most);
  }

  /** Like {@link Flash#read}, but may also return {@link #RESTORED}. */
  int read(int location, MemorySegment data) throws IOException {
    int errors = flash.read(location, data);
    if (errors != Flash.UNCORRECTABLE) {
      return errors;
    }
    ledger.add(Counter.UNCORRECTABLE_READS, 1);
    if (!stripes.restore(location, data)) {
      return Flash.UNCORRECTABLE;
    }
    ledger.add(Counter.PARITY_RECOVERIES, 1);
    return RESTORED;
  }
}
