package org.wearaid.array.format;

import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * The first 32 bytes of a label, record or column header, the same in every format version.
 *
 * <pre>
 *  0  8  magic
 *  8  4  CRC32C of all that follows this field
 * 12  4  format version
 * 16 16  array id
 * </pre>
 */
final class Envelope {
  static final int FORMAT_VERSION = 1;
  static final int BYTES = 32;

  private static final int CHECKSUM_OFFSET = 8;
  private static final int VERSION_OFFSET = 12;
  private static final int ID_OFFSET = 16;

  private final long magic;

  Envelope(String magic) {
    byte[] letters = magic.getBytes(StandardCharsets.US_ASCII);
    this.magic = ByteBuffer.wrap(letters).order(ByteOrder.LITTLE_ENDIAN).getLong();
  }

  /** Clears {@code bytes}, and returns a buffer that stands after the envelope. */
  ByteBuffer begin(MemorySegment bytes, UUID arrayId) {
    ByteBuffer out = Page.fields(bytes.fill((byte) 0));
    out.putLong(magic).putInt(0).putInt(FORMAT_VERSION);
    putId(out, arrayId);
    return out;
  }

  static void seal(MemorySegment bytes) {
    bytes.set(Page.INT, CHECKSUM_OFFSET, Page.checksum(bytes.asSlice(VERSION_OFFSET)));
  }

  boolean startsWithMagic(MemorySegment bytes) {
    return bytes.get(Page.LONG, 0) == magic;
  }

  static boolean isIntact(MemorySegment bytes) {
    return bytes.get(Page.INT, CHECKSUM_OFFSET) == Page.checksum(bytes.asSlice(VERSION_OFFSET));
  }

  static int version(MemorySegment bytes) {
    return bytes.get(Page.INT, VERSION_OFFSET);
  }

  /** A buffer that stands at the array id. */
  static ByteBuffer open(MemorySegment bytes) {
    return Page.fields(bytes).position(ID_OFFSET);
  }

  /** A buffer that stands after the envelope, if the page is intact and of this kind and array. */
  @Nullable ByteBuffer openIfOf(MemorySegment page, UUID arrayId) {
    if (!startsWithMagic(page) || version(page) != FORMAT_VERSION || !isIntact(page)) {
      return null;
    }
    ByteBuffer in = open(page);
    return getId(in).equals(arrayId) ? in : null;
  }

  /** Ids are stored in the order in which they are printed. */
  static void putId(ByteBuffer out, UUID id) {
    out.putLong(Long.reverseBytes(id.getMostSignificantBits()));
    out.putLong(Long.reverseBytes(id.getLeastSignificantBits()));
  }

  static UUID getId(ByteBuffer in) {
    return new UUID(Long.reverseBytes(in.getLong()), Long.reverseBytes(in.getLong()));
  }
}
