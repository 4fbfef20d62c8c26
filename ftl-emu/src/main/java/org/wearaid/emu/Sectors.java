package org.wearaid.emu;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.zip.CRC32C;

/** Builds and checks the two 512-byte sectors that describe a drive. Each ends with its CRC32C. */
final class Sectors {
  static final int BYTES = 512;
  private static final int CRC_OFFSET = BYTES - Integer.BYTES;

  private Sectors() {}

  static ByteBuffer blank() {
    return ByteBuffer.allocate(BYTES).order(ByteOrder.LITTLE_ENDIAN);
  }

  static ByteBuffer read(Medium medium, long offsetBytes) throws IOException {
    ByteBuffer sector = blank();
    medium.read(offsetBytes, sector);
    return sector.clear();
  }

  static ByteBuffer sealed(ByteBuffer sector) {
    return sector.putInt(CRC_OFFSET, crc(sector.slice(0, CRC_OFFSET))).clear();
  }

  static boolean isIntact(ByteBuffer sector) {
    return sector.getInt(CRC_OFFSET) == crc(sector.slice(0, CRC_OFFSET));
  }

  /** Of the whole buffer, whatever its position. */
  static int crc(ByteBuffer bytes) {
    CRC32C crc = new CRC32C();
    crc.update(bytes.duplicate().clear());
    return (int) crc.getValue();
  }
}
