package org.wearaid.sim.trace;

/** One request in the terms of its line. A parser fills the same entry again and again. */
final class Entry {
  static final int SECTOR_BYTES = 512;

  /** Leaves a page's number room for its device's. */
  static final int ADDRESS_BITS = 56;

  Op op = Op.READ;
  long ticks;
  double tickFraction;
  String deviceName = "";
  long deviceNumber;
  long offsetBytes;
  long sizeBytes;

  void at(long wholeTicks, double fraction) {
    ticks = wholeTicks;
    tickFraction = fraction;
  }

  void extent(Fields line, int address, int addressUnitBytes, int size, int sizeUnitBytes)
      throws BadLine {
    offsetBytes = bytes(line, address, "address", addressUnitBytes);
    sizeBytes = bytes(line, size, "size", sizeUnitBytes);
  }

  private static long bytes(Fields line, int field, String name, int unitBytes) throws BadLine {
    long value = line.whole(field, name);
    if (value >= (1L << (ADDRESS_BITS - 1)) / unitBytes) {
      throw line.refusal(field, name, "within 32 PiB");
    }
    return value * unitBytes;
  }
}
