package org.wearaid.array.format;

import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.zip.CRC32C;

/** The 4 KiB unit of mapping, checksums and parity, and how numbers are stored in one. */
public final class Page {
  public static final int BYTES = 4096;

  public static final ValueLayout.OfLong LONG =
      ValueLayout.JAVA_LONG_UNALIGNED.withOrder(ByteOrder.LITTLE_ENDIAN);
  public static final ValueLayout.OfInt INT =
      ValueLayout.JAVA_INT_UNALIGNED.withOrder(ByteOrder.LITTLE_ENDIAN);

  public static final ValueLayout.OfChar CHAR =
      ValueLayout.JAVA_CHAR_UNALIGNED.withOrder(ByteOrder.LITTLE_ENDIAN);
  public static final MemorySegment ZEROES = MemorySegment.ofArray(new byte[BYTES]).asReadOnly();

  private Page() {}

  public static MemorySegment at(MemorySegment buffer, long index) {
    return buffer.asSlice(index * BYTES, BYTES);
  }

  public static MemorySegment span(MemorySegment buffer, long firstIndex, long pageCount) {
    return buffer.asSlice(firstIndex * BYTES, pageCount * BYTES);
  }

  /** The CRC32C of all the bytes. */
  public static int checksum(MemorySegment bytes) {
    CRC32C crc = new CRC32C();
    if (bytes.isNative() || bytes.heapBase().orElse(null) instanceof byte[]) {
      crc.update(bytes.asByteBuffer());
    } else {
      crc.update(bytes.toArray(ValueLayout.JAVA_BYTE));
    }
    return (int) crc.getValue();
  }

  static ByteBuffer fields(MemorySegment bytes) {
    return bytes.asByteBuffer().order(ByteOrder.LITTLE_ENDIAN);
  }

  static void putAddress(ByteBuffer out, long address) {
    out.putInt((int) address).putShort((short) (address >>> 32));
  }

  static long getAddress(ByteBuffer in) {
    return Integer.toUnsignedLong(in.getInt()) | (Short.toUnsignedLong(in.getShort()) << 32);
  }
}
